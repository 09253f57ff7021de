import pytest
from hypothesis import HealthCheck, settings

import relcore as rc
from tests.support import LINERS

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def liners():
    return rc.read_life_data(LINERS)


@pytest.fixture(scope="session")
def liner_fit(liners):
    return rc.fit(liners)
