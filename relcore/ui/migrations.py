"""The state of a link or a study of an earlier format, as it is meant today."""

from typing import Any

from relcore.records.choices import STORED_EARLIER


def migrated(page: str, state: dict[str, Any], version: int) -> dict[str, Any]:
    """Format 2 only adds choices to format 1. Format 3 has the breakdown cost, and asks before it drops a job."""
    if version >= 3:
        return state
    state = {name: _marked(value) for name, value in state.items()}
    return _plan(state) if page == "plan" else state


def _marked(value: Any) -> Any:
    files = value.get("files") if isinstance(value, dict) else None
    if not isinstance(files, list) or not all(isinstance(file, dict) for file in files):
        return value
    marked = [file | {"choices": file["choices"] | {STORED_EARLIER: True}} for file in files[:1] if _has_choices(file)]
    return value | {"files": marked + files[len(marked) :]}


def _has_choices(file: dict[str, Any]) -> bool:
    return isinstance(file.get("choices"), dict)


def _plan(state: dict[str, Any]) -> dict[str, Any]:
    """The page began with a ratio of 5 and a job of 100, which filled in for costs that were not on record.

    Those were nobody's figures, and go. Any other that the user typed still holds for the parts with no cost.
    """
    ratio = state.get("cost_ratio", 5)
    is_by_ratio = state.get("source") == "ratio"
    changes = {"breakdown_cost": None, "fallback_ratio": None if is_by_ratio or ratio == 5 else ratio}
    changes["cost_ratio"] = ratio if is_by_ratio else None
    if state.get("preventive_cost", 100) == 100:
        changes["preventive_cost"] = None
    return {"rule": "evidence"} | state | changes | {"is_earlier": True}
