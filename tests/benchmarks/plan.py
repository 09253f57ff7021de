"""The fleet plan: its speed, and how it fares on fleets with known laws."""

import tempfile
from pathlib import Path

import numpy as np

import relcore as rc
from tests.benchmarks.timing import Row, peak_megabytes, side_by_side
from tests.plan.fleets import exactly, fared, known_parts, on_average
from tests.plan.synthetic import synthetic_log

WHOLE = "import relcore as rc; rc.forecast_plan(rc.plan_fleet(%r, 5))"


def whole(file):
    shares = []
    fleet = rc.fit_fleet(file, progress=shares.append)
    rc.forecast_plan(rc.plan_fleet(fleet, 5, progress=shares.append), progress=shares.append)
    assert len(shares) > len(fleet.parts)


def run():
    with tempfile.TemporaryDirectory() as folder:
        files = {count: Path(folder) / f"{count}.csv" for count in (100, 1000)}
        for count, file in files.items():
            log = synthetic_log(known_parts(0, count), 25, 20_300)
            log.to_csv(file, index=False)
        small, large = side_by_side(*(lambda file=file: whole(file) for file in files.values()), rounds=3)
        peak = peak_megabytes(WHOLE % str(files[1000]))
    yield Row(
        f"1,000 parts, {len(log):,} rows: read, plan and forecast",
        f"{large:.1f} s",
        "20 s",
        large <= 20,
    )
    yield Row(
        "The same against a tenth of the parts and rows",
        f"{large / small:.1f} times as long",
        "11",
        large / small <= 11,
    )
    yield Row("The same: peak memory", f"{peak:.0f} MB", "1 GB", peak < 1000)
    for design in exactly, on_average:
        for failures, seeds in (50, 30), (5, 100):
            cost, schedules, false = np.transpose([fared(design, failures, seed) for seed in range(seeds)])
            share = np.mean(false / np.maximum(schedules, 1))
            measured = (
                f"cost +{cost.mean() - 1:.1%}, at worst +{cost.max() - 1:.1%}; "
                f"{schedules.mean():.0f} schedules, {share:.1%} false"
            )
            met = share <= 0.05 and (failures == 5 or cost.max() <= 1.05)
            yield Row(
                f"By evidence: {seeds} fleets, {design.__name__.replace('_', ' ')} {failures} failures a part",
                measured,
                "5 %",
                met,
            )
