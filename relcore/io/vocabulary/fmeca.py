"""The columns of an FMECA worksheet, and the headers by which they are known."""

from relcore.io.tables.roles import Heading
from relcore.io.vocabulary.common import PART, UNIT

SCORES = ("occurrence", "severity", "detection")
TEXTS = ("item", "function", "failure_mode", "effect", "cause", "controls", "action", "owner", "due_date")
CRITICALITY = ("failure_rate", "mode_ratio", "effect_probability", "operating_time")
COMPUTED = {"rpn": "RPN", "rpn_after": "RPN after", "severe": "Severe", "criticality": "Mode criticality"}
COMPUTED |= {"maintenance": "Suggested maintenance", "reason": "Reason for the suggestion"}

_SHORT = {
    "occurrence": "occurrence, o, occ, probabilità",
    "severity": "severity, s, sev, gravità",
    "detection": "detection, d, det, detectability, rilevabilità",
    "rpn": "rpn, risk priority number, ipr",
}
_LATER = ("{} after", "{} after action", "new {}", "{} new", "revised {}", "{} revised", "residual {}", "{} 2", "{}2")

HEADINGS = (
    Heading("failure_mode", "the failure mode", "mode, failure modes, potential failure mode, modo di guasto"),
    *(
        Heading(
            f"{role}_after",
            f"the {role} after the action",
            ",".join(form.format(word.strip()) for word in words.split(",") for form in _LATER),
            measure=("number" if role != "rpn" else ""),
        )
        for role, words in _SHORT.items()
    ),
    *(
        Heading(role, f"the {role}", words, measure=("number" if role != "rpn" else ""), second=f"{role}_after")
        for role, words in _SHORT.items()
    ),
    Heading("item", "the item", "component, part, equipment, asset, process step, componente", common=(PART, UNIT)),
    Heading("function", "the function", "funzione"),
    Heading("effect", "the effect", "effects, failure effect, potential effect, potential effects of failure, effetto"),
    Heading("cause", "the cause", "causes, failure cause, potential cause, potential causes of failure, causa"),
    Heading("controls", "the present controls", "present controls, current controls, control"),
    Heading("action", "the action", "actions, recommended action, recommended actions, azione"),
    Heading("owner", "the owner", "responsible, responsibility"),
    Heading("due_date", "the due date", "due, target date, deadline"),
    Heading("failure_rate", "the failure rate", "lambda, λ, λp", measure="rate"),
    Heading("mode_ratio", "the mode ratio", "alpha, α, failure mode ratio", measure="share"),
    Heading("effect_probability", "the effect probability", "beta, β, failure effect probability", measure="share"),
    Heading("operating_time", "the operating time", "time, t, mission time", measure="time"),
    Heading("warning_sign", "whether there is a warning sign", ""),
    Heading("trend", "whether the sign has a trend", ""),
    Heading("wear_out", "whether it wears out", "wears out, wearout"),
    Heading("inspectable", "whether the wear can be seen", ""),
    Heading("schedule", "the schedule laid down", ""),
    Heading("impact", "the impact class", ""),
    Heading("severe", "the flag for severity", ""),
    Heading("criticality", "the mode's criticality", "mode criticality, cm"),
    Heading("maintenance", "the suggestion", "suggested maintenance"),
    Heading("reason", "the reason", "reason for the suggestion"),
)
