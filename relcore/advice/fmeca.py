"""An FMECA in words."""

from relcore.display import Answer, KeyFigure
from relcore.errors import listed
from relcore.risk.fmeca import SEVERE, Worksheet
from relcore.risk.guide import UNDECIDED
from relcore.units import counted, percent


def advise_fmeca(sheet: Worksheet, limit: float | None = None) -> Answer:
    """Which modes come first. ``limit`` is the risk priority number from which a mode needs an action.

    Parameters
    ----------
    sheet : Worksheet
        The result of `read_fmeca`.
    limit : float, optional
        The risk priority number (RPN) from which a failure mode needs an action.

    Returns
    -------
    Answer
        With a ``headline``, a ``detail``, key ``figures``, ``warnings`` and ``notes``.
    """
    modes = sheet.ranked()
    scored, severe = modes.dropna(subset="rpn"), modes[modes["severe"]]
    if scored.empty and severe.empty:
        return Answer("No mode has its three scores yet.", "Score each from 1 to 10.", warnings=sheet.warnings)
    first = next(modes.itertuples())
    scores = f"severity {first.severity:.0f}" + (f", RPN {first.rpn:.0f}" if first.rpn > 0 else "")
    headline = f'Start with "{sheet.titles[first.Index]}" ({scores}).'
    details = [f"Modes of severity {SEVERE} or 10 come first, whatever their RPN."] if not severe.empty else []
    different = len(modes.drop_duplicates(["item", "function", "failure_mode"]))
    causes = f", in {len(modes):,} rows" if different < len(modes) else ""
    figures = [KeyFigure("Failure modes", f"{different:,}", f"of {counted(modes['item'].nunique(), 'item')}{causes}")]
    figures.append(KeyFigure(f"Severity {SEVERE} or 10", f"{len(severe):,}"))
    if not scored.empty:
        highest = next(scored.nlargest(1, "rpn").itertuples())
        if highest.Index != first.Index:
            details.append(f'The highest RPN is {highest.rpn:.0f}, for "{sheet.titles[highest.Index]}".')
        after = scored["rpn_after"].fillna(scored["rpn"])
        acted = scored["rpn_after"].notna().any()
        if limit is not None:
            remark = f"{(after >= limit).sum():,} after the actions" if acted else ""
            figures.append(KeyFigure(f"RPN of {limit:g} or more", f"{(scored['rpn'] >= limit).sum():,}", remark))
        change = after.sum() / scored["rpn"].sum() - 1
        remark = f"{after.sum():,.0f} after the actions: {percent(abs(change))} {'more' if change > 0 else 'less'}"
        figures.append(KeyFigure("Sum of the RPNs", f"{scored['rpn'].sum():,.0f}", remark if acted else ""))
    urgent = modes["severe"] | (modes["rpn"] >= limit if limit is not None else False)
    idle = list(sheet.titles[modes.index[urgent & (modes["action"] == "")]])
    warnings = [
        *sheet.warnings,
        *([f"Severe or over the limit, and with no action: {listed(idle, 4)}."] if idle else []),
    ]
    notes = ["Scores are ranks, so an RPN twice as high is not twice the risk."]
    if undecided := int((modes["maintenance"] == UNDECIDED).sum()):
        notes.append(f"The guide to the maintenance task lacks an answer for {counted(undecided, 'mode')}.")
    return Answer(headline, " ".join(details), tuple(figures), tuple(warnings), tuple(notes))
