"""The public interface of the installed package, as plain data.

To freeze a release, check it out and run ``python -m tests.released.interface COMMIT``. That writes the folder
``tests/released/COMMIT``, which is never edited afterwards.
"""

import dataclasses
import inspect
import json
import shutil
import sys
from importlib import import_module
from pathlib import Path

from typer.main import get_command
from typer.testing import CliRunner

import relcore as rc
from relcore.bundled import DASHBOARDS
from relcore.cli import app
from tests.support import DATA, LINERS

HERE = Path(__file__).parent
MODULES = "relcore", "relcore.ui", "relcore.plots"
JSON_COMMANDS = {
    "analyse": [str(LINERS), "--preventive-cost", "1", "--failure-cost", "4", "--current-interval", "20000"],
    "plan": [str(DATA / "synthetic_fleet.csv")],
}


def parameters(function):
    """The name, kind and default of each parameter. A default that is no plain value is only marked as there."""
    found = []
    for parameter in inspect.signature(function).parameters.values():
        entry = {"name": parameter.name, "kind": parameter.kind.name}
        if parameter.default is not parameter.empty:
            is_plain = parameter.default is None or isinstance(parameter.default, bool | int | float | str)
            entry["default"] = repr(parameter.default) if is_plain else "..."
        found.append(entry)
    return found


def members(kind):
    """The public members that relcore gives a class: parameters for a method, and None for a value."""
    found = {}
    for base in reversed(kind.__mro__):
        if not base.__module__.startswith("relcore"):
            continue
        if dataclasses.is_dataclass(base):
            found |= dict.fromkeys(field.name for field in dataclasses.fields(base))
        for name in vars(base):
            member = getattr(kind, name, None)
            found[name] = (
                parameters(member) if inspect.isroutine(member) and name[0] != "_" and callable(member) else None
            )
    return {name: value for name, value in sorted(found.items()) if not name.startswith("_")}


def results():
    """Classes that are not exported, but whose objects the exported functions return."""
    log = rc.read_event_log(DATA / "synthetic_fleet.csv")
    plan = rc.plan_fleet(log)
    fit = rc.fit(rc.read_life_data(LINERS))
    comparison = rc.compare_policies(fit.law, 1, 4)
    objects = {"log": log, "account": log.account, "fleet": plan.fleet, "plan": plan, "fit": fit}
    objects |= {"outlook": rc.forecast_plan(plan), "comparison": comparison, "answer": rc.advise(comparison)}
    return {name: type(value) for name, value in objects.items()}


def signatures():
    found = {}
    classes = {f"result.{name}": kind for name, kind in results().items()}
    for module in map(import_module, MODULES):
        for name in module.__all__:
            export = getattr(module, name)
            found[f"{module.__name__}.{name}"] = parameters(export.__init__ if inspect.isclass(export) else export)
            if inspect.isclass(export):
                classes[f"{module.__name__}.{name}"] = export
    for title, kind in classes.items():
        found |= {f"{title}.{name}": value for name, value in members(kind).items()}
    return found


def flags():
    """For each command, each spelling of each flag, with whether it is required and whether it takes a value."""
    root = get_command(app)
    return {
        name: {
            spelling: {"required": option.required, "switch": bool(getattr(option, "is_flag", False))}
            for option in command.params
            for spelling in (*option.opts, *option.secondary_opts)
        }
        for name, command in {"": root, **root.commands}.items()
    }


def printed_json(command):
    result = CliRunner().invoke(app, [command, *JSON_COMMANDS[command], "--json"])
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def key_paths(value, path=""):
    """Every key, as in ``policies.age.interval``. The items of a list share their keys."""
    if isinstance(value, list):
        return {key for item in value for key in key_paths(item, path)}
    if isinstance(value, dict):
        return {key for name, item in value.items() for key in (path + name, *key_paths(item, f"{path}{name}."))}
    return set()


def freeze(commit):
    folder = HERE / commit
    shutil.copytree(DASHBOARDS, folder / "notebooks", dirs_exist_ok=True)
    keys = {command: sorted(key_paths(printed_json(command))) for command in JSON_COMMANDS}
    for name, content in ("signatures", signatures()), ("flags", flags()), ("json_keys", keys):
        lines = ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in content.items())
        (folder / f"{name}.json").write_text(f"{{\n{lines}\n}}\n", encoding="utf-8")


if __name__ == "__main__":
    freeze(sys.argv[1])
