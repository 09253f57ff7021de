"""The errors on real data in docs/validation.md. The public sets must lie beside the checkout."""

import numpy as np

import relcore as rc
from tests.benchmarks.timing import Row
from tests.condition.made import engine_errors, engines, nested_coverage
from tests.support import DATA, public

MODELS = "linear", "exponential", "similarity", "shifted", "best"


def run():
    milling = rc.read_degradation(DATA / "milling_runs.csv", columns={"time": "run"})
    lasers, alloy = (rc.read_degradation(public(f"degradation/{name}.csv")) for name in ("gaas_laser", "alloy_a_crack"))
    for name, paths, threshold in (
        ("Milling", milling, 0.5),
        ("Lasers", lasers, 10),
        ("Lasers", lasers, 6),
        ("Alloy-A", alloy, 1.6),
    ):
        errors, failures = rc.compare_models(paths, threshold), paths.lives(threshold)["failed"].sum()
        found = (f"{model} {rmse:.3g}" for model, rmse in errors["rmse"].items())
        yield Row(f"{name}, threshold {threshold}, {failures} of {len(paths)} failed", "; ".join(found))
        usable = [*errors.dropna().index[:-1], "best"]
        held = {model: nested_coverage(paths, threshold, model) for model in usable}
        found = "; ".join(f"{model} {share:.0%}" for model, share in held.items())
        yield Row("Its coverage", found, "80 to 97 %", all(0.8 <= share <= 0.97 for share in held.values()))
    for name in "mill_current_ae_features", "mill_vibration_features":
        paths = rc.read_degradation(public(f"degradation/{name}.csv"), columns={"time": "run"})
        settings = ["time", *(each for each in paths.sensors if each.endswith(("time", "DOC", "feed", "material")))]
        found, blind = rc.fit_sensors(paths), rc.fit_sensors(paths, settings)
        yield Row(name, f"RMSE {found.rmse:.3f}, bias {found.bias:.3f}; from time and settings alone {blind.rmse:.3f}")
    for name, (errors, held) in zip(MODELS, engine_errors(MODELS), strict=True):
        yield Row(
            f"C-MAPSS test engines, {name}",
            f"RMSE {np.sqrt(np.mean(errors**2)):.1f}, bias {errors.mean():.1f}, coverage {held:.0%}",
        )
    lives, ages = (
        engines(name).frame.groupby("unit", sort=False)["time"].max().to_numpy() for name in ("train", "test")
    )
    left = [np.median(lives[lives > age]) - age for age in ages]
    errors = np.minimum(left, 125) - np.minimum(np.loadtxt(public("degradation/cmapss/RUL_FD001.txt")), 125)
    yield Row("C-MAPSS test engines, no readings", f"RMSE {np.sqrt(np.mean(errors**2)):.1f}")
