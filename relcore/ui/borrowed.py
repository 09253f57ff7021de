"""An example's costs and units must not pass for the user's own. This keeps track of which values are whose."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from relcore.ui.control import Control

Controls = Mapping[str, Control]


@dataclass
class BorrowedValues:
    """The values on a page that the user has not entered.

    ``settings`` are those of the last example, by control. ``illustrative`` names the controls whose first values only
    illustrate. ``from_link`` holds the values that a link or a study calls borrowed, until its controls are restored.
    """

    settings: dict[str, Any]
    illustrative: Sequence[str] = ()
    from_link: dict[str, Any] = field(default_factory=dict)

    def take_from_link(self, controls: Controls) -> None:
        for name in self.from_link.keys() & controls.keys():
            if controls[name].value == self.from_link[name]:
                self.settings = {**self.settings, name: self.from_link[name]}
                controls[name].own = False
        self.from_link = {}

    def lend(self, settings: dict[str, Any], controls: Controls, everything: bool) -> None:
        """Give the controls an example's settings. The user's own values stay, unless ``everything`` is to be set."""
        for name, control in controls.items():
            if name not in settings:
                continue
            if everything or (settings is not self.settings and not control.own):
                control.set(settings[name])
            control.own = control.own and control.value != settings[name]
        self.settings = settings

    def as_in_example(self, controls: Controls) -> list[Control]:
        """The controls that still have the example's values."""
        return [
            control
            for name, control in controls.items()
            if self.settings.get(name) is not None
            and control.value == self.settings[name]
            and not (control.own or control.has_source or name == "currency")
        ]

    def drop_currency(self, controls: Controls) -> None:
        """The user's file gets no sign that it does not name itself."""
        control = controls.get("currency")
        if control and not control.own and control.value == self.settings.get("currency", control.first_value):
            control.set("")
            control.own = False

    def as_illustrated(self, controls: Controls) -> list[Control]:
        """The illustrative controls that still have their first values."""
        named = [controls[name] for name in self.illustrative if name in controls]
        return [control for control in named if control.value == control.first_value and not control.has_source]


def clear_optional(controls: Sequence[Control]) -> None:
    for control in controls:
        if control.optional:
            control.set(None)
