"""Drawings in SVG, for what is not a chart. Every text in them is escaped here."""

import textwrap
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from html import escape

from relcore.plots.style import GREY, INK, VERMILION

LINE = 14
_FONT = "system-ui, 'Segoe UI', Roboto, sans-serif"


@dataclass(frozen=True)
class Drawing:
    """``svg`` is a whole file. Shapes that a page can click carry ``data-fold`` or ``data-pick``."""

    svg: str

    @classmethod
    def of(cls, width: float, height: float, shapes: Sequence[str]) -> "Drawing":
        size = f'width="{width:.0f}" height="{height:.0f}" viewBox="0 0 {width:.0f} {height:.0f}"'
        style = f'font-family="{_FONT}" font-size="11.5" fill="{INK}"'
        return cls(f'<svg xmlns="http://www.w3.org/2000/svg" {size} {style}>{"".join(shapes)}</svg>')

    def _repr_svg_(self) -> str:
        return self.svg


def _safe(words: str) -> str:
    return escape("".join(c if c.isprintable() or c == "\n" else " " for c in words))


def wrapped(words: str, width: int, most: int) -> list[str]:
    lines = textwrap.wrap(words[: width * (most + 1)], width) or [""]
    return lines if len(lines) <= most else [*lines[: most - 1], lines[most - 1][: width - 1] + "…"]


def text(
    x: float,
    y: float,
    words: str,
    anchor: str = "middle",
    *,
    faint: bool = False,
    bold: bool = False,
    halo: bool = False,
) -> str:
    style = (f' fill="{GREY}" font-size="10.5"' if faint else "") + (' font-weight="600"' if bold else "")
    if halo:
        style += ' stroke="white" stroke-width="3" paint-order="stroke"'
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"{style}>{_safe(words)}</text>'


def path(d: str, fill: str = "none", stroke: str = GREY, width: float = 1.25, dashed: bool = False) -> str:
    dash = ' stroke-dasharray="4 3"' if dashed else ""
    return f'<path d="{d}" fill="{fill}" stroke="{stroke}" stroke-width="{width}" stroke-linejoin="round"{dash}/>'


def rectangle(x: float, y: float, width: float, height: float, fill: str, stroke: str = GREY, line: float = 1) -> str:
    place = f'x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}"'
    return f'<rect {place} rx="4" fill="{fill}" stroke="{stroke}" stroke-width="{line}"/>'


def group(shapes: Sequence[str], hint: str = "", action: str = "", name: str = "") -> str:
    """With an ``action``, ``fold`` or ``pick``, it is a button."""
    button = f' data-{action}="{escape(name)}" tabindex="0" role="button"' if action and name.isprintable() else ""
    title = f"<title>{_safe(hint)}</title>" if hint else ""
    return f"<g{button}>{title}{''.join(shapes)}</g>"


def moved(x: float, y: float, shapes: str) -> str:
    return f'<g transform="translate({x:.1f} {y:.1f})">{shapes}</g>'


def heat(share: float) -> str:
    """White for nothing, and a light vermilion for all, so that text stays readable on it."""
    strength = 0.55 * min(abs(share), 1.0) ** 0.6 if share == share else 0.0
    return "#" + "".join(f"{round(255 + (part - 255) * strength):02x}" for part in bytes.fromhex(VERMILION[1:]))


def unfolded(
    root: str, below: Callable[[str], Sequence[str]], toggled: Collection[str], room: int, deepest: int
) -> dict[str, str | None]:
    """The names whose members are drawn, level by level while there is room, each with the one that it is drawn under.

    A name in ``toggled`` is the other way round. The room is counted as if none were, so a click changes one branch.
    """

    def walk(is_open: Callable[[str, int], bool]) -> dict[str, str | None]:
        opened: dict[str, str | None] = {}
        waiting: list[tuple[str, str | None, int]] = [(root, None, 0)]
        for name, parent, depth in waiting:
            if below(name) and name not in opened and is_open(name, depth):
                opened[name] = parent
                waiting += [(each, name, depth + 1) for each in below(name)]
        return opened

    def fits(name: str, depth: int) -> bool:
        nonlocal room
        room -= len(below(name))
        return not depth or (room >= 0 and depth < deepest)

    usual = walk(fits)
    return walk(lambda name, depth: depth < 120 and (name in usual) != (name in toggled))
