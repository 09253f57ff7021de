"""From failure records to maintenance decisions.

The names in ``__all__`` are the public interface, with those of ``relcore.ui`` and ``relcore.plots``.
Each is loaded on first use, so that importing the package is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from relcore.errors import InputError
    from relcore.laws.weibull import Weibull
    from relcore.life.data import LifeData
    from relcore.life.fitting import fit
    from relcore.life.nonparametric import kaplan_meier
    from relcore.life.reading import read_event_log, read_life_data
    from relcore.policies.advice import advise
    from relcore.policies.comparison import compare_policies
    from relcore.policies.renewal import renewal_function
    from relcore.policies.replacement import AgeReplacement, BlockReplacement
    from relcore.units import Units

__all__ = [
    "AgeReplacement",
    "BlockReplacement",
    "InputError",
    "LifeData",
    "Units",
    "Weibull",
    "advise",
    "compare_policies",
    "fit",
    "kaplan_meier",
    "read_event_log",
    "read_life_data",
    "renewal_function",
]

_HOMES = {
    "AgeReplacement": "policies.replacement",
    "BlockReplacement": "policies.replacement",
    "InputError": "errors",
    "LifeData": "life.data",
    "Units": "units",
    "Weibull": "laws.weibull",
    "advise": "policies.advice",
    "compare_policies": "policies.comparison",
    "fit": "life.fitting",
    "kaplan_meier": "life.nonparametric",
    "read_event_log": "life.reading",
    "read_life_data": "life.reading",
    "renewal_function": "policies.renewal",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("relcore")
    if name not in _HOMES:
        raise AttributeError(f"module 'relcore' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"relcore.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return list(__all__)
