"""The names in a model: their order, their loops, and the error for one that is not known."""

from collections.abc import Callable, Collection, Iterable, Sequence
from difflib import get_close_matches

from relcore.errors import InputError, listed, quoted


class Loop(InputError):
    def __init__(self, names: Sequence[str] = ()) -> None:
        ring = [*names, *names[:1]]
        shown = [*map(quoted, ring)] if len(ring) < 9 else [*map(quoted, ring[:4]), "…", *map(quoted, ring[-2:])]
        super().__init__(f"There is a loop: {' holds '.join(shown)}. Break it.")
        self.names = names


def top_down(roots: Iterable[str], below: Callable[[str], Iterable[str]]) -> list[str]:
    """The names under the roots, each before all that it holds, and otherwise in their own order."""
    done: dict[str, None] = {}
    for root in reversed(list(roots)):
        path = {} if root in done else {root: reversed(list(below(root)))}
        while path:
            for name in path[next(reversed(path))]:
                if name in path:
                    raise Loop(list(path)[list(path).index(name) :])
                if name not in done:
                    path[name] = reversed(list(below(name)))
                    break
            else:
                done[path.popitem()[0]] = None
    return list(reversed(done))


def unknown(name: object, known: Collection[str], what: str, field: str | None = None) -> InputError:
    """Names the nearest spelling, since most unknown names are slips."""
    folded = {each.casefold(): each for each in known}
    near = get_close_matches(str(name).casefold(), folded, 1, 0.7)
    hint = f"Did you mean {quoted(folded[near[0]])}?" if near else f"There are {listed(known, 8)}." if known else ""
    return InputError(f"There is no {what} {quoted(name)}. {hint}".strip(), field)
