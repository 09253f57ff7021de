"""The plan as a workbook."""

import pandas as pd

from relcore.advice.plan import advise_outlook, advise_plan
from relcore.fleet.outlook import Outlook
from relcore.io.tables.writing import to_xlsx

_SHARES = "chance_pays", "chance", "availability", "planned_share"
_HEADERS = {"beta": "β", "eta": "η", "mtbf": "MTBF", "mttr": "MTTR", "p_wear": "p-value of wear"}
_HEADERS |= {"chance_pays": "Chance that it pays", "is_step": "Is a first step"}
_TIMES = "interval", "best_interval", "eta", "eta_low", "eta_high", "age", "due_in", "start", "time", "mtbf"
_YEARLY = "saving", "saving_low", "saving_high", "rounding_cost", "wasted", "cost_today", "cost"


def _sheet(frame: pd.DataFrame, suffixes: dict[str, str]) -> pd.DataFrame:
    frame = frame if isinstance(frame.index, pd.RangeIndex) else frame.reset_index()
    headers, formats = {}, {}
    for name, column in frame.items():
        first, _, rest = name.partition("_")
        header = _HEADERS.get(name) or f"{_HEADERS.get(first, first.capitalize())} {rest.replace('_', ' ')}".strip()
        headers[name] = header + (f" ({suffixes.get(name)})" if suffixes.get(name) else "")
        if column.dtype.kind == "f":
            size = column.abs()[column != 0].dropna()
            plain = "#,##0" if len(size) and size.min() >= 100 else "#,##0.00"
            formats[headers[name]] = "0.0%" if name in _SHARES else "0.0E+00" if name == "p_wear" else plain
    sheet = frame.rename(columns=headers)
    sheet.attrs["formats"] = formats
    return sheet


def plan_workbook(outlook: Outlook) -> bytes:
    """An XLSX file: the answer, the plan, what is due, the forecast, the spares, and the indicators.

    Parameters
    ----------
    outlook : Outlook
        The result of `forecast_plan`.

    Returns
    -------
    bytes
    """
    plan, units = outlook.plan, outlook.plan.units
    suffixes = dict.fromkeys(_TIMES, units.time) | dict.fromkeys(
        ("preventive_cost", "failure_cost", "cost", "logged_cost"), units.currency
    )
    suffixes |= {"downtime": "h", "mttr": "h", "cost_rate": f"{units.currency} {units.each}".strip()}
    suffixes |= {
        "chance": f"of failing within {units.duration(outlook.horizon)}",
        "demand": f"in {units.duration(outlook.lead_time)}",
    }
    yearly = dict.fromkeys(_YEARLY, f"{units.currency} {plan.per}".strip()) | {"job_rate": plan.per}
    answers = advise_plan(plan), advise_outlook(outlook)
    facts = [
        *(("Answer", f"{answer.headline} {answer.detail}".strip(), "") for answer in answers),
        *(figure for answer in answers for figure in answer.figures),
        *(("Warning", text, "") for answer in answers for text in answer.warnings),
        *(("Note", text, "") for answer in answers for text in answer.notes),
        *((name, text, "") for name, text in plan.fleet.log.account._facts()),
    ]
    frames = {"Due": outlook.due, "Forecast": outlook.periods, "Spares": outlook.spares}
    frames |= {"By part": plan.fleet.indicators("part"), "By unit": plan.fleet.indicators("unit")}
    return to_xlsx(
        {
            "Summary": _sheet(pd.DataFrame(list(dict.fromkeys(facts)), columns=["what", "summary", "remark"]), {}),
            "Plan": _sheet(plan.table, suffixes | yearly),
            **{title: _sheet(frame, suffixes) for title, frame in frames.items()},
        }
    )
