"""From failure records to maintenance decisions.

The names in ``__all__`` are the public interface, with those of ``relcore.ui`` and ``relcore.plots``.
Each is loaded on first use, so that importing the package is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from relcore.errors import InputError
    from relcore.laws.competing import ConstantPlusWeibull
    from relcore.laws.exponential import Exponential
    from relcore.laws.loglogistic import LogLogistic
    from relcore.laws.lognormal import Lognormal
    from relcore.laws.normal import Normal
    from relcore.laws.periods import PeriodTable
    from relcore.laws.weibull import Weibull
    from relcore.life.classes import life_table
    from relcore.life.data import LifeData
    from relcore.life.fits.fitting import fit
    from relcore.life.groups import compare_groups
    from relcore.life.nonparametric import kaplan_meier
    from relcore.life.ranking import compare_families
    from relcore.life.reading import read_event_log, read_life_data
    from relcore.life.summary import describe
    from relcore.life.trends import trend
    from relcore.policies.advice import advise
    from relcore.policies.comparison import compare_policies
    from relcore.policies.renewal import renewal_function
    from relcore.policies.replacement import AgeReplacement, BlockReplacement
    from relcore.units import Units

__all__ = [
    "AgeReplacement",
    "BlockReplacement",
    "ConstantPlusWeibull",
    "Exponential",
    "InputError",
    "LifeData",
    "LogLogistic",
    "Lognormal",
    "Normal",
    "PeriodTable",
    "Units",
    "Weibull",
    "advise",
    "compare_families",
    "compare_groups",
    "compare_policies",
    "describe",
    "fit",
    "kaplan_meier",
    "life_table",
    "read_event_log",
    "read_life_data",
    "renewal_function",
    "trend",
]

_HOMES = {
    "AgeReplacement": "policies.replacement",
    "BlockReplacement": "policies.replacement",
    "ConstantPlusWeibull": "laws.competing",
    "Exponential": "laws.exponential",
    "InputError": "errors",
    "LifeData": "life.data",
    "LogLogistic": "laws.loglogistic",
    "Lognormal": "laws.lognormal",
    "Normal": "laws.normal",
    "PeriodTable": "laws.periods",
    "Units": "units",
    "Weibull": "laws.weibull",
    "advise": "policies.advice",
    "compare_families": "life.ranking",
    "compare_groups": "life.groups",
    "compare_policies": "policies.comparison",
    "describe": "life.summary",
    "fit": "life.fits.fitting",
    "kaplan_meier": "life.nonparametric",
    "life_table": "life.classes",
    "read_event_log": "life.reading",
    "read_life_data": "life.reading",
    "renewal_function": "policies.renewal",
    "trend": "life.trends",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("relcore")
    if name not in _HOMES:
        raise AttributeError(f"module 'relcore' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"relcore.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return list(__all__)
