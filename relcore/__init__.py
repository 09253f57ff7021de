"""From failure records to maintenance decisions.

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
