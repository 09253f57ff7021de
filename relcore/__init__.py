"""From failure records to maintenance decisions.

The names in ``__all__`` are the public interface, with those of ``relcore.ui`` and ``relcore.plots``.
Each is loaded on first use, so that importing the package is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from relcore.advice.cycles import advise_overhauls, advise_visits
    from relcore.advice.fault_tree import advise_tree
    from relcore.advice.fmeca import advise_fmeca
    from relcore.advice.life_data import describe
    from relcore.advice.network import advise_network
    from relcore.advice.plan import advise_outlook, advise_plan, advise_spending
    from relcore.advice.plan_workbook import plan_workbook
    from relcore.advice.policies import advise
    from relcore.advice.predictive import advise_monitoring, advise_strategies, advise_unit
    from relcore.advice.recommendation import Recommendation, recommend
    from relcore.advice.replacement import advise_replacement
    from relcore.advice.system import advise_system
    from relcore.condition.decision import decide, units_in_service
    from relcore.condition.models import compare_models, fit_degradation
    from relcore.condition.replay import compare_strategies, replay_strategies
    from relcore.condition.sensors import fit_sensors
    from relcore.condition.study import study_monitoring
    from relcore.errors import InputError
    from relcore.fleet.fleet import fit_fleet
    from relcore.fleet.outlook import forecast_plan
    from relcore.fleet.plan import plan_fleet
    from relcore.io.condition.reading import column_names, read_degradation
    from relcore.io.descriptions.classify import classify_jobs
    from relcore.io.models.blocks import read_system
    from relcore.io.models.fmeca import read_fmeca
    from relcore.io.models.networks import node_names, read_network
    from relcore.io.models.trees import read_fault_tree, top_gates
    from relcore.io.reading import read_event_log, read_life_data
    from relcore.laws.competing import ConstantPlusWeibull
    from relcore.laws.exponential import Exponential
    from relcore.laws.loglogistic import LogLogistic
    from relcore.laws.lognormal import Lognormal
    from relcore.laws.mixture import LimitedFailure, Mixture
    from relcore.laws.normal import Normal
    from relcore.laws.periods import PeriodTable
    from relcore.laws.weibull import Weibull
    from relcore.life.classes import life_table
    from relcore.life.data import LifeData
    from relcore.life.fits.fitting import fit
    from relcore.life.fits.posterior_fit import PosteriorFit, fit_posterior
    from relcore.life.fits.resampling import resample
    from relcore.life.groups import compare_groups
    from relcore.life.nonparametric import kaplan_meier
    from relcore.life.ranking import compare_families
    from relcore.life.trends import trend
    from relcore.policies.comparison import compare_policies
    from relcore.policies.deferred import DeferredMaintenance
    from relcore.policies.overhauls import ImperfectOverhauls, MinimalRepairOverhauls, OverhaulsAtFailure
    from relcore.policies.renewal import renewal_function
    from relcore.policies.replacement import AgeReplacement, BlockReplacement
    from relcore.policies.uncertainty import decision_uncertainty
    from relcore.policies.visits import ScheduledVisits
    from relcore.risk.guide import maintenance_kind
    from relcore.systems.blocks.composing import k_of_n, parallel, part, series, standby
    from relcore.systems.engine.budget import Budget, TooLarge
    from relcore.systems.fitted import law_in
    from relcore.systems.method import choose_method, simulation_for
    from relcore.systems.networks.assessment import assess
    from relcore.systems.simulation.running import simulate
    from relcore.units import Units

__all__ = [
    "AgeReplacement",
    "BlockReplacement",
    "Budget",
    "ConstantPlusWeibull",
    "DeferredMaintenance",
    "Exponential",
    "ImperfectOverhauls",
    "InputError",
    "LifeData",
    "LimitedFailure",
    "LogLogistic",
    "Lognormal",
    "MinimalRepairOverhauls",
    "Mixture",
    "Normal",
    "OverhaulsAtFailure",
    "PeriodTable",
    "PosteriorFit",
    "Recommendation",
    "ScheduledVisits",
    "TooLarge",
    "Units",
    "Weibull",
    "advise",
    "advise_fmeca",
    "advise_monitoring",
    "advise_network",
    "advise_outlook",
    "advise_overhauls",
    "advise_plan",
    "advise_replacement",
    "advise_spending",
    "advise_strategies",
    "advise_system",
    "advise_tree",
    "advise_unit",
    "advise_visits",
    "assess",
    "choose_method",
    "classify_jobs",
    "column_names",
    "compare_families",
    "compare_groups",
    "compare_models",
    "compare_policies",
    "compare_strategies",
    "decide",
    "decision_uncertainty",
    "describe",
    "fit",
    "fit_degradation",
    "fit_fleet",
    "fit_posterior",
    "fit_sensors",
    "forecast_plan",
    "k_of_n",
    "kaplan_meier",
    "law_in",
    "life_table",
    "maintenance_kind",
    "node_names",
    "parallel",
    "part",
    "plan_fleet",
    "plan_workbook",
    "read_degradation",
    "read_event_log",
    "read_fault_tree",
    "read_fmeca",
    "read_life_data",
    "read_network",
    "read_system",
    "recommend",
    "renewal_function",
    "replay_strategies",
    "resample",
    "series",
    "simulate",
    "simulation_for",
    "standby",
    "study_monitoring",
    "top_gates",
    "trend",
    "units_in_service",
]

_HOMES = {
    "AgeReplacement": "policies.replacement",
    "BlockReplacement": "policies.replacement",
    "Budget": "systems.engine.budget",
    "ConstantPlusWeibull": "laws.competing",
    "DeferredMaintenance": "policies.deferred",
    "Exponential": "laws.exponential",
    "ImperfectOverhauls": "policies.overhauls",
    "InputError": "errors",
    "LifeData": "life.data",
    "LogLogistic": "laws.loglogistic",
    "Lognormal": "laws.lognormal",
    "MinimalRepairOverhauls": "policies.overhauls",
    "Normal": "laws.normal",
    "OverhaulsAtFailure": "policies.overhauls",
    "PeriodTable": "laws.periods",
    "ScheduledVisits": "policies.visits",
    "TooLarge": "systems.engine.budget",
    "Units": "units",
    "Weibull": "laws.weibull",
    "LimitedFailure": "laws.mixture",
    "Mixture": "laws.mixture",
    "PosteriorFit": "life.fits.posterior_fit",
    "fit_posterior": "life.fits.posterior_fit",
    "Recommendation": "advice.recommendation",
    "recommend": "advice.recommendation",
    "advise_replacement": "advice.replacement",
    "advise": "advice.policies",
    "advise_fmeca": "advice.fmeca",
    "advise_monitoring": "advice.predictive",
    "advise_network": "advice.network",
    "advise_outlook": "advice.plan",
    "advise_overhauls": "advice.cycles",
    "advise_plan": "advice.plan",
    "advise_spending": "advice.plan",
    "advise_strategies": "advice.predictive",
    "advise_system": "advice.system",
    "advise_tree": "advice.fault_tree",
    "advise_unit": "advice.predictive",
    "advise_visits": "advice.cycles",
    "assess": "systems.networks.assessment",
    "choose_method": "systems.method",
    "classify_jobs": "io.descriptions.classify",
    "column_names": "io.condition.reading",
    "compare_families": "life.ranking",
    "compare_groups": "life.groups",
    "compare_models": "condition.models",
    "compare_policies": "policies.comparison",
    "compare_strategies": "condition.replay",
    "decide": "condition.decision",
    "decision_uncertainty": "policies.uncertainty",
    "describe": "advice.life_data",
    "fit": "life.fits.fitting",
    "fit_degradation": "condition.models",
    "fit_fleet": "fleet.fleet",
    "fit_sensors": "condition.sensors",
    "forecast_plan": "fleet.outlook",
    "k_of_n": "systems.blocks.composing",
    "kaplan_meier": "life.nonparametric",
    "law_in": "systems.fitted",
    "life_table": "life.classes",
    "maintenance_kind": "risk.guide",
    "node_names": "io.models.networks",
    "parallel": "systems.blocks.composing",
    "part": "systems.blocks.composing",
    "plan_fleet": "fleet.plan",
    "plan_workbook": "advice.plan_workbook",
    "read_degradation": "io.condition.reading",
    "read_event_log": "io.reading",
    "read_fault_tree": "io.models.trees",
    "read_fmeca": "io.models.fmeca",
    "read_life_data": "io.reading",
    "read_network": "io.models.networks",
    "read_system": "io.models.blocks",
    "renewal_function": "policies.renewal",
    "replay_strategies": "condition.replay",
    "resample": "life.fits.resampling",
    "series": "systems.blocks.composing",
    "simulate": "systems.simulation.running",
    "simulation_for": "systems.method",
    "standby": "systems.blocks.composing",
    "study_monitoring": "condition.study",
    "top_gates": "io.models.trees",
    "trend": "life.trends",
    "units_in_service": "condition.decision",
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
