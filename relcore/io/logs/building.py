"""From the files of a log to its lives, step by step."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from relcore.errors import InputError, quoted
from relcore.io.life.choices import FROM_THE_START, LifeChoices
from relcore.io.logs.classes import assign_classes, label_parts, load_register
from relcore.io.logs.cutting import Cut
from relcore.io.logs.flaws import find_flaws, lives_by_part
from relcore.io.logs.items import count_items, doubt_bursts, weigh_suspicions
from relcore.io.logs.jobs import Jobs
from relcore.io.logs.lives import derive
from relcore.io.logs.log import EventLog, LogDetail, chosen_labels
from relcore.io.logs.meters import running_totals
from relcore.io.logs.names import NAMES, renamed
from relcore.io.logs.renewals import decide_renewals
from relcore.io.logs.rules import Settings, apply_rules, checked_rules
from relcore.io.logs.window import moment, observation
from relcore.io.tables.dates import DAYS_A_MONTH, timestamps
from relcore.io.tables.questions import Ambiguous, Question, asking
from relcore.io.tables.reading import Reading, account_of
from relcore.io.vocabulary.logs import END, EVENTS, EVERY, FAILURE
from relcore.progress import Progress
from relcore.units import counted

_FOLLOW_UP_DAYS = 14


def read_jobs(
    readings: Sequence[Reading], choices: Sequence[LifeChoices], progress: Progress, cut: Cut | None = None
) -> tuple[Jobs, Settings]:
    """The jobs with their parts and classes settled, and what the user's rules say of each part."""
    rules = checked_rules(choices[0].rules)
    jobs = Jobs(readings, choices, progress, cut)
    settings = apply_rules(jobs, rules)
    if choices[0].same_parts:
        jobs.frame["part"] = renamed(jobs.frame["part"], choices[0].same_parts)
    if jobs.texts is not None:
        jobs.renewal_rules = decide_renewals(jobs, settings)
    load_register(jobs, choices[0])
    if cut and cut.day and "retired" in jobs.register:
        jobs.register["retired"] = jobs.register["retired"].where(jobs.register["retired"] <= cut.day)
    assign_classes(jobs, choices[0])
    label_parts(jobs)
    return jobs, settings


def build_log(jobs: Jobs, settings: Settings, choices: LifeChoices, one_part: bool) -> EventLog:
    """With ``one_part``, the part is settled first, so that no question about the others holds it up."""
    parts, wanted = _parts(jobs, settings, choices, one_part)
    by_meter = "meter" in jobs.roles
    jobs.frame["clock"] = running_totals(jobs, choices) if by_meter else jobs.frame["date"]
    jobs.items = count_items(jobs, choices, settings, wanted)
    window = observation(jobs, choices)
    lives = derive(jobs, choices, window, wanted)
    _judge_items_and_flaws(jobs, lives, choices)

    scale = 1.0 if by_meter or not choices.usage else choices.usage / DAYS_A_MONTH
    if scale != 1:
        jobs.note(f"Days were turned into operating time at {choices.usage:g} a month.")
    if jobs.parts_from_text:
        _note_limits(jobs, choices, window)
    history = _history(jobs, lives, scale)
    readings, frame = jobs.readings, jobs.frame[~jobs.frame["aside"]]
    account = replace(
        account_of(readings),
        time_unit=jobs.meter_unit if by_meter else "h" if choices.usage else "days",
        usage=choices.usage if by_meter else choices.usage or DAYS_A_MONTH,
    )
    timed = [reading.units.get(reading.columns["downtime"]) for reading in readings if "downtime" in reading.columns]
    since = None
    if choices.failures_from not in (None, FROM_THE_START):
        since = moment(jobs, choices.failures_from, "failures_from", window.index)
    starts = history.pop("moment").to_numpy()
    return EventLog(
        _events(jobs, frame),
        history,
        parts,
        account,
        LogDetail(
            jobs,
            moments=frame["renewed_at"].fillna(frame["clock"]).to_numpy() * scale,
            starts=starts,
            window=window.assign(origin=window["origin"] * scale, end=window["end"] * scale),
            downtime_unit=timed[0] if timed else None,
            merged_within=choices.merge_days * _clock_a_day(jobs) * scale if choices.merge_days else 0.0,
            failures_from=None if since is None else since * scale,
        ),
    )


def _parts(
    jobs: Jobs, settings: Settings, choices: LifeChoices, one_part: bool
) -> tuple[tuple[str, ...], list[str] | None]:
    """The names of the parts, the one with most renewals first, and the labels of the part that was chosen."""
    renewals = jobs.frame.loc[jobs.frame["kind"] < END, ["name", "part", "kind"]]
    counts = renewals["name"].value_counts()
    counts = counts[[count > 0 and name != "" and name.casefold() not in EVERY for name, count in counts.items()]]
    parts = tuple(name for name, _ in sorted(counts.items(), key=lambda item: (-item[1], item[0])))
    if not parts and choices.part is not None:
        raise InputError(
            "The CMMS export names no parts. Choose its part column, or leave the part out.", "columns.part"
        )
    if not parts and jobs.parts_from_text and one_part:
        raise InputError("No description states the replacement of a part, so the CMMS export gives no lives.", "rules")
    if not parts or not (one_part or choices.part is not None):
        return parts, None
    labels = jobs.labels[jobs.labels.index.isin(renewals["part"].unique()) & jobs.labels["part"].isin(parts)]
    by_part = labels.groupby("part").groups
    options: dict[object, str] = {}
    for name in parts:
        options |= {each: each for each in (name, *(by_part[name] if len(by_part[name]) > 1 else ()))}
    if one_part:
        jobs.readings[0].offers["part"] = parts[0] if len(parts) == 1 else None, options
    try:
        _, wanted = chosen_labels(labels, parts, choices.part)
    except Ambiguous as error:
        if choices.part is not None:
            raise
        failures = renewals.loc[renewals["kind"] == FAILURE, "part"].value_counts().reindex(labels.index)
        single = failures.drop(_with_many_items(jobs, settings, choices), errors="ignore")
        label = (failures if single.empty else single).idxmax()
        proposal = label if label in options else labels.at[label, "part"]
        among = "" if failures[label] == failures.max() else ", of the parts that give lives"
        evidence = f"{quoted(proposal)} has the most failures{among}: {failures[label]:,}."
        if not failures[label]:
            evidence = "No part has a failure in the CMMS export."
        question = Question(("part",), "Which part should be analysed?", options, proposal, evidence)
        raise asking(str(error), [question]) from None
    return (labels.at[wanted[0], "part"],), wanted


def _with_many_items(jobs: Jobs, settings: Settings, choices: LifeChoices) -> list[str]:
    """The labels that would give no lives. That shows only once the lives of all the parts are derived."""
    if jobs.parts_from_text:
        with suppress(InputError):  # It comes again, if it concerns the part that is chosen.
            build_log(jobs, settings, choices, one_part=False)
    return [label for label, items in jobs.items.items() if items.many]


def _clock_a_day(jobs: Jobs) -> float:
    """How far a unit's clock moves in a day, on average. It is zero in a log without dates."""
    spans = jobs.frame[["unit", "clock", "date"]].dropna().groupby("unit", observed=True)
    clock, days = (spans.max() - spans.min()).sum()
    return float(clock / days) if days else 0.0


def _judge_items_and_flaws(jobs: Jobs, lives: pd.DataFrame, choices: LifeChoices) -> None:
    """Flaws show only in the parts that are single items. Bursts that no flaw explains then point to many items."""
    by_part, clock_a_day = {}, 0.0
    if jobs.parts_from_text:
        by_part = lives_by_part(lives, lives["stop"] - lives["start"], lives["seen_from"] - lives["start"])
        clock_a_day = _clock_a_day(jobs)
    for label, items in jobs.items.items():
        if items.suspicion:
            weigh_suspicions(items, by_part.get(label), _FOLLOW_UP_DAYS * clock_a_day)
    unsure = [label for label, items in jobs.items.items() if items.many or items.wear_p_value]
    find_flaws(jobs, lives[~lives["part"].isin(unsure)], choices)
    for label, own in by_part.items():
        if label in jobs.items and not jobs.items[label].many and not jobs.items[label].is_settled:
            doubt_bursts(jobs.items[label], own.from_age((choices.merge_days or 0.0) * clock_a_day))


def _note_limits(jobs: Jobs, choices: LifeChoices, window: pd.DataFrame) -> None:
    if "meter" not in jobs.roles:
        jobs.limit("There are no meter readings, so ages are by the calendar and take every unit to work equally hard.")
    if unknown := int(window["origin"].isna().sum()):
        jobs.limit(
            "The age of the parts at the start of the CMMS export is not known for "
            f"{counted(unknown, 'unit')}, so a part's "
            "age at its first replacement there is not used."
        )


def _history(jobs: Jobs, lives: pd.DataFrame, scale: float) -> pd.DataFrame:
    by_meter = "meter" in jobs.roles
    names = lives[NAMES].assign(part=lives["part"].map(jobs.labels["part"]).fillna(lives["part"]))
    names = names[[name for name in NAMES if name in jobs.roles]]
    if len(jobs.classes):
        names["class"] = lives["unit"].map(jobs.classes)
    history = names.assign(
        start=lives["start"] if by_meter else timestamps(lives["start"]),
        stop=lives["stop"] if by_meter else timestamps(lives["stop"]),
        ended=lives["ended"].astype(str),
        time=_lengths(lives["stop"] - lives["start"], by_meter) * scale,
        status=(lives["ended"] == "failure").astype(int),
        count=lives["count"].astype(int),
        entry=_lengths(lives["seen_from"] - lives["start"], by_meter) * scale,
        moment=lives["start"] * scale,
    )
    return history.sort_values([name for name in NAMES if name in history] + ["start"], ignore_index=True)


def _lengths(differences: pd.Series, by_meter: bool) -> pd.Series:
    """Without the rounding of the subtraction, so that equal lives stay ties."""
    return differences.round(9) if by_meter else np.round(differences * 86_400_000) / 86_400_000


def _events(jobs: Jobs, frame: pd.DataFrame) -> pd.DataFrame:
    kinds = pd.Categorical.from_codes(frame["kind"], list(EVENTS))
    events = frame.assign(part=frame["name"], date=timestamps(frame["date"]), event=kinds)
    shown = jobs.roles | {"event"} | ({"class"} if len(jobs.classes) else set())
    if jobs.texts is not None:
        events = events.assign(description=jobs.described("text"), action=jobs.described("action"))
        shown |= {"action"}
    columns = [*NAMES, "class", "date", "meter", "event", "cost", "downtime", "quantity", "description", "action"]
    return events[[name for name in columns if name in shown]].reset_index(drop=True)
