"""From failure records to maintenance decisions.

Where to start, each with an example in its ``help``:

- `read_life_data` and `fit`: how a part fails.
- `recommend`: when to replace it, and how sure that is.
- `read_event_log` and `plan_fleet`: a plan for every part, from a CMMS export.
- `read_system`, `read_fault_tree` and `read_network`: the reliability of a whole machine or plant.

A result has its own help, as in ``help(plan)``.

The names in ``__init__.pyi`` are the public interface, with those of ``relcore.ui`` and ``relcore.plots``.
Each is loaded on first use, so that importing the package is quick.
"""

from typing import Any

import lazy_loader

_export, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> Any:
    if name == "__version__":
        from importlib.metadata import version

        return version("relcore")
    return _export(name)
