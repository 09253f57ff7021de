"""How the simulator's functions are compiled."""

from collections.abc import Callable
from typing import Any

from numba import njit, types

# They allocate nothing, and counting references to their arrays would take a third of their time.
_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}
inlined = njit(inline="always", **_OPTIONS)


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function on first use, once for all its callers, and cache it on disk.

    By itself numba compiles it, and all that it calls, again for each constant that it is passed.
    """
    compiled = njit(cache=True, nogil=True, **_OPTIONS)(function)
    template = compiled.get_call_template
    compiled.get_call_template = lambda args, keywords: template(tuple(map(_general, args)), keywords)
    return compiled


def _general(kind: Any) -> Any:
    if isinstance(kind, types.BaseAnonymousTuple):
        return types.Tuple([_general(each) for each in kind])
    return types.unliteral(kind)
