"""``python -m tests.benchmarks [NAME ...]`` prints the figures of speed and accuracy, with their targets."""

import importlib
import os
import platform
import sys

names = sys.argv[1:] or [
    "policies",
    "reading",
    "fits",
    "decisions",
    "advice",
    "pages",
    "costs",
    "systems",
    "networks",
    "predictive",
    "forecasts",
    "plan",
    "repairable",
    "programme",
    "exports",
    "visitors",
]
print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
print("| what | measured | target |\n|---|---|---|")
missed = 0
for name in names:
    for row in importlib.import_module(f"tests.benchmarks.{name}").run():
        print(f"| {row.what} | {row.measured} | {row.target}{'' if row.met else ', **missed**'} |", flush=True)
        missed += not row.met
sys.exit(1 if missed else 0)
