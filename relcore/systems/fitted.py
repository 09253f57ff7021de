"""What an answer must say of the laws that came from life data."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from relcore.errors import quoted
from relcore.tables.words import TIME_UNITS
from relcore.units import Units, counted

if TYPE_CHECKING:
    from relcore.life.fits.results import Fit


def fitted(fits: Mapping[str, "Fit"], units: Units, warnings: list[str], notes: list[str]) -> None:
    """Add each fit's source to the notes, and its doubts to the warnings."""
    for name, fit in fits.items():
        account = fit.data.account
        notes.append(f"{quoted(name)} has the law fitted to {counted(fit.data.failures, 'failure')}: {fit.law}.")
        if account and account.time_unit and account.time_unit != TIME_UNITS.get(units.time.lower(), units.time):
            warnings.append(
                f"The life data count in {account.time_unit} and the model in {units.time}. Nothing is converted."
            )
        warnings += [f"The fit for {quoted(name)}: {text}" for text in fit.warnings]
