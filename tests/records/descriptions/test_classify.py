"""Parts, actions and positions from the descriptions of work orders."""

import pandas as pd
import pytest

import relcore as rc
from tests.records.maintie import scores
from tests.support import public


@pytest.mark.parametrize(
    ("text", "part", "action", "position"),
    [
        ("L/H BUCKET CYL LEAKING.", "bucket cylinder", "", "left"),
        ("C/OUT R/H FINAL DRIVE", "final drive", "replace", "right"),
        ("TRK-1012 replace water pump WO 4471 12/03/2021", "water pump", "replace", ""),
        ("renew no. 3 injector", "injector", "replace", "no. 3"),
        ("Repair cracked handrail", "handrail", "repair", ""),
        ("inspect front axle", "axle", "inspect", "front"),
        ("500 HR SERVICE", "", "service", ""),
        ("Sostituzione cuscinetto", "cuscinetto", "replace", ""),
        ("Cambio de rodamiento", "rodamiento", "replace", ""),
        ("", "", "", ""),
        (None, "", "", ""),
    ],
)
def test_one_description(text, part, action, position):
    assert rc.classify_jobs([text]).iloc[0].tolist() == [part, action, position]


def test_spellings_of_one_part_merge_and_different_things_never_do():
    same = ["replace fuel pump", "FUEL PUMPS U/S", "pump fuel leaking", "change fuel pmp", "replace fuel pummp"]
    different = ["replace water pump", "replace hose", "replace house", "replace bolt", "replace belt"]
    parts = rc.classify_jobs(same * 3 + different)["part"]
    assert set(parts[:15]) == {"fuel pump"}
    assert parts[14:].is_unique


def test_the_order_of_the_texts_changes_nothing_and_a_series_keeps_its_index():
    texts = pd.Series(["replace fan belt", "belt fan broken", "alternater u/s", "replace alternator"], list("abcd"))
    pd.testing.assert_frame_equal(rc.classify_jobs(texts), rc.classify_jobs(texts[::-1]).sort_index())


def test_in_another_language_the_frequent_phrases_give_the_parts_and_the_user_adds_action_words():
    texts = ["byt kilrem", "kilrem", "byt kullager", "kullager", "kontrollera kilrem"] * 3
    found = rc.classify_jobs(texts, action_words={"byt": "replace", "kontrollera": "inspect"}).head(5)
    assert found["part"].tolist() == ["kilrem", "kilrem", "kullager", "kullager", "kilrem"]
    assert found["action"].tolist() == ["replace", "", "replace", "", "inspect"]


def test_it_can_say_why():
    reason = rc.classify_jobs(["C/OUT alternator"], explain=True).at[0, "reason"]
    assert '"alternator" is a known part' in reason
    assert "gives the action" in reason


@pytest.mark.parametrize(
    ("texts", "words"), [(5, None), (pd.DataFrame({"a": ["b"]}), None), (["a"], {"byt": "swap"}), (["a"], ["byt"])]
)
def test_bad_arguments_are_refused(texts, words):
    with pytest.raises(rc.InputError):
        rc.classify_jobs(texts, action_words=words)


def test_descriptions_that_experts_have_labelled():
    parts, precision, recall = scores(public("text/maintie.csv"))
    assert parts >= 0.85
    assert precision >= 0.97
    assert recall >= 0.95
