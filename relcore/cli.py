"""The ``relcore`` command. Each command imports what it needs, so that help and errors come at once."""

import dataclasses
import io
import json
import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

import relcore as rc
from relcore.errors import InputError, quoted

if TYPE_CHECKING:
    from relcore.display import Answer
    from relcore.life.fits.results import Fit
    from relcore.policies.comparison import Comparison
    from relcore.policies.outcome import Outcome
    from relcore.policies.uncertainty import Uncertainty

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)

Browser = Annotated[bool, Option("--browser/--no-browser", help="Open a browser.")]
_FLAGS = {
    "columns": "--column ROLE=HEADER",
    "codes": "--code WORD=MEANING",
    "drop_bad_rows": "--drop-bad-rows",
}
_FLAGS |= {"day_first": "--day-first or --month-first", "totals_row": "--totals-row or --no-totals-row"}
_FLAGS |= {"any_order": "--any-order", "fill_down": "--fill-down", "part": "--part NAME"}


def _print_version(asked: bool) -> None:
    if asked:
        print(f"relcore {rc.__version__}")
        raise typer.Exit


@app.callback()
def main(
    version: Annotated[bool, Option("--version", callback=_print_version, help="Show the version.")] = False,
) -> None:
    """From failure records to maintenance decisions."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):  # A Windows pipe has no β.
            stream.reconfigure(errors="replace")


@contextmanager
def _refusing_bad_input() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        print(f"Error: {error}{_flag_for(error)}", file=sys.stderr)
        raise typer.Exit(2) from None


def _flag_for(error: InputError) -> str:
    if not error.field:
        return ""
    field, _, role = error.field.partition(".")
    if role:
        return f" (--column {role}=HEADER, or {role}= for none)"
    if field in _FLAGS:
        return f" ({_FLAGS[field]})"
    options = " or ".join(map(str, getattr(error, "options", ())))
    return f" (--{field.replace('_', '-')}{' ' + options if 0 < len(options) < 60 else ''})"


def _number(text: str) -> float:
    """As a page's box reads it, so 20,000 is a number."""
    from relcore.tables.numerals import typed_number

    try:
        return typed_number(str(text))
    except InputError as error:
        raise typer.BadParameter(str(error)) from None


def _pairs(items: list[str] | None, field: str) -> dict[str, str]:
    for item in items or ():
        if "=" not in item:
            raise InputError(f"{quoted(item)} lacks an equals sign.", field)
    # A role has no equals sign in it, and a meaning has none.
    return dict(item.split("=", 1) if field == "columns" else item.rsplit("=", 1) for item in items or ())


@app.command()
def serve(
    folder: Annotated[Path | None, Argument(metavar="[DIR]", help="Your own notebooks, from `relcore lab`.")] = None,
    port: Annotated[int, Option(min=1, max=65535, help="The port on this computer.")] = 8866,
    browser: Browser = True,
) -> None:
    """Serve the dashboards on this computer."""
    from relcore.server.serve import serve

    with _refusing_bad_input():
        serve(folder, port, browser)


@app.command()
def lab(
    folder: Annotated[Path, Argument(metavar="[DIR]", help="Where your copies go.")] = Path("my-dashboards"),
    port: Annotated[int | None, Option(min=1, max=65535, help="The port on this computer.")] = None,
    browser: Browser = True,
) -> None:
    """Copy the notebooks to a folder, never over your edits, and open them in JupyterLab."""
    from relcore.server.lab import copy_notebooks, open_lab

    with _refusing_bad_input():
        copied, differing = copy_notebooks(folder)
        if copied:
            print(f"Copied to {folder}: {', '.join(copied)}")
        if differing:
            print(f"Kept your own {', '.join(differing)}. Rename one to get a fresh copy beside it.")
        sys.stdout.flush()
        open_lab(folder, port, browser)


@app.command()
def analyse(
    file: Annotated[Path, Argument(help="A life table or an event log: CSV, text or a workbook.")],
    preventive_cost: Annotated[float, Option(help="The cost of a planned replacement.", parser=_number, metavar="N")],
    failure_cost: Annotated[
        float, Option(help="The whole cost of a replacement after a failure.", parser=_number, metavar="N")
    ],
    family: Annotated[
        str, Option(help="weibull, weibull3, lognormal, loglogistic, normal or exponential.")
    ] = "weibull",
    method: Annotated[str, Option(help="mle, or rank regression: rry (y on x) or rrx (x on y).")] = "mle",
    beta: Annotated[float | None, Option(help="Hold the Weibull β at this value.")] = None,
    gamma: Annotated[
        float | None, Option(help="Hold the Weibull γ at this value.", parser=_number, metavar="N")
    ] = None,
    modes: Annotated[str | None, Option(help="A column of failure modes, each of which gets its own law.")] = None,
    current_interval: Annotated[
        float | None, Option(help="The interval in use today.", parser=_number, metavar="N")
    ] = None,
    current_policy: Annotated[str, Option(help="How that is counted: age or block.")] = "age",
    resamples: Annotated[int | None, Option(help="For how sure the answer is: 1,000 by default, 0 for none.")] = None,
    seed: Annotated[int, Option(min=0, help="Of the resampling.")] = 0,
    time_unit: Annotated[str | None, Option(help="A label. By default, the one in the header.")] = None,
    currency: Annotated[str, Option(help="A label.")] = "",
    usage: Annotated[float | None, Option(help="Operating time in a month. It turns a log's dates into that.")] = None,
    as_json: Annotated[bool, Option("--json", help="Print JSON.")] = False,
    positions: Annotated[str | None, Option(help='For a log: how many of the part a unit has, or "logged".')] = None,
    part: Annotated[str | None, Option(help="The part to analyse, where the file has several.")] = None,
    end: Annotated[str | None, Option(help="For a log: the date or reading at which observation ends.")] = None,
    commissioned: Annotated[
        str | None, Option(help="For a log: the date on which all parts were new, or unknown.")
    ] = None,
    failures_from: Annotated[str | None, Option(help="For a log: when failures began to be recorded.")] = None,
    merge_days: Annotated[float | None, Option(help="For a log: jobs this close are one.")] = None,
    kind: Annotated[str | None, Option(help="For a log with no event column: failure or preventive.")] = None,
    failures: Annotated[Path | None, Option(help="A second file of the log, which lists its failures.")] = None,
    layout: Annotated[str | None, Option(help="What a row is: lives, intervals or log.")] = None,
    any_order: Annotated[bool | None, Option("--any-order", help="For a log: its rows are unsorted.")] = None,
    fill_down: Annotated[bool | None, Option("--fill-down", help="For a log: a blank unit is the one above.")] = None,
    day_first: Annotated[bool | None, Option("--day-first/--month-first", help="For dates such as 03/04/2024.")] = None,
    column: Annotated[list[str] | None, Option(metavar="ROLE=HEADER", help="Give a column its role.")] = None,
    code: Annotated[list[str] | None, Option(metavar="WORD=MEANING", help="Say what a code means.")] = None,
    sheet: Annotated[str | None, Option(help="The sheet of a workbook.")] = None,
    encoding: Annotated[str | None, Option(help="The encoding of a text file, such as cp1252.")] = None,
    delimiter: Annotated[str | None, Option(help="comma, semicolon, tab, pipe, spaces or none.")] = None,
    header_line: Annotated[int | None, Option(help="The line of the header, or 0 for none.")] = None,
    decimal: Annotated[str | None, Option(help="point or comma, for a column such as 12.311.")] = None,
    totals_row: Annotated[bool | None, Option(help="Whether a last row that equals the sum is a total.")] = None,
    drop_bad_rows: Annotated[bool, Option("--drop-bad-rows", help="List unreadable rows, and go on.")] = False,
) -> None:
    """Fit a law to a file, and say when to replace the part."""
    with _refusing_bad_input():
        data = rc.read_life_data(
            [file, *([(failures, {"kind": "failure"})] if failures else [])],
            layout=layout,
            positions=positions,
            part=part,
            end=end,
            commissioned=commissioned,
            failures_from=failures_from,
            merge_days=merge_days,
            usage=usage,
            kind=kind,
            any_order=any_order,
            fill_down=fill_down,
            day_first=day_first,
            columns=_pairs(column, "columns"),
            codes=_pairs(code, "codes"),
            sheet=sheet,
            encoding=encoding,
            delimiter=delimiter,
            header_line=header_line,
            decimal=decimal,
            totals_row=totals_row,
            drop_bad_rows=drop_bad_rows,
        )
        assert data.account
        units = rc.Units(time_unit or data.account.time_unit or "", currency, usage or data.account.usage)
        fit = rc.fit(data, family, method, beta=beta, gamma=gamma, modes=modes)
        comparison = rc.compare_policies(
            fit.law,
            preventive_cost,
            failure_cost,
            current_interval=current_interval,
            current_policy=current_policy,
        )
        uncertainty, unsure = None, []
        try:
            if resamples != 0:
                uncertainty = rc.decision_uncertainty(comparison.age, rc.resample(fit, resamples, seed))
        except InputError as error:
            if error.field != "fit":
                raise
            unsure.append(str(error))
        answer = rc.advise(comparison, units, fit, uncertainty)
        answer = dataclasses.replace(answer, warnings=(*answer.warnings, *unsure))
    if as_json:
        print(json.dumps(_report(fit, comparison, answer, uncertainty), indent=2, allow_nan=False))
        return
    remarks = [*(f"Warning: {warning}" for warning in answer.warnings), *answer.notes]
    sections = (
        f"{answer.headline}\n{answer.detail}",
        "\n".join(remarks),
        comparison.table(units).to_string(index=False),
    )
    print(*sections, data.account, sep="\n\n")


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _policy(outcome: "Outcome") -> dict[str, Any]:
    near = getattr(outcome, "near_optimal", None)
    return {
        "interval": _finite(outcome.interval),
        "cost_rate": outcome.cost_rate,
        "saving": outcome.saving,
        "failure_rate": outcome.failure_rate,
        "planned_rate": outcome.planned_rate,
        "near_optimal": near and [_finite(end) for end in near],
    }


def _how_sure(uncertainty: "Uncertainty") -> dict[str, Any]:
    figures = {name: value for name, value in vars(uncertainty).items() if name != "band"}
    ages = {"interval": [*map(_finite, uncertainty.interval)], "best_on_average": _finite(uncertainty.best_on_average)}
    return figures | ages


def _report(
    fit: "Fit", comparison: "Comparison", answer: "Answer", uncertainty: "Uncertainty | None"
) -> dict[str, Any]:
    return {
        "n": fit.data.n,
        "failures": fit.data.failures,
        "family": fit.family,
        "method": fit.method,
        **{name: getattr(fit.law, name, None) for name in ("beta", "eta", "gamma")},
        "parameters": fit.parameters,
        "log_likelihood": _finite(fit.log_likelihood),
        "answer": answer.headline,
        "recommended": comparison.recommended,
        "warnings": answer.warnings,
        "uncertainty": uncertainty and _how_sure(uncertainty),
        "policies": {key: _policy(outcome) for key, outcome in comparison.outcomes.items()},
    }
