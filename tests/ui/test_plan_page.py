from pathlib import Path

import pytest

import relcore as rc
from tests.plan.synthetic import Part, synthetic_log
from relcore.io.tables.source import Source
from tests.ui.notebooks import answer, fragment, opened, run, status, upload, view


def test_a_part_opens_on_the_replacement_page_with_the_same_answer():
    page = run("plan")
    page.update(downtime_cost=150)
    row = page["plan"].table.loc["Brake pads"]
    other = opened("replacement", page.engine.sharing.link("replacement", "Brake pads")["fragment"])
    best = other["recommendation"]
    assert (row.rests_on, row.interval) == ("own data", pytest.approx(best.interval, rel=1e-4))
    fitted = rc.AgeReplacement(other["law"], row.preventive_cost, row.failure_cost)
    page.update(rule="evidence")
    assert page["plan"].table.at["Brake pads", "cost"] == pytest.approx(
        fitted.optimum().cost_rate * 14 * 4800, rel=1e-4
    )
    assert "example" not in answer(other) + status(other)
    life = opened("life_data", page.engine.sharing.link("life_data", "Brake pads")["fragment"])
    assert life["fit"].law.beta == pytest.approx(row.beta, rel=1e-5)


@pytest.mark.parametrize("dropped", [[], ["meter (h)"], ["date", "cost", "downtime (h)"]])
def test_a_log_of_ones_own_in_every_view(dropped):
    page, name = run("plan"), "<img src=x onerror=alert(1)>"
    log = synthetic_log([Part(name, 3, 1000), Part("lamp", 1, 1000)], 4, 9000).drop(columns=dropped)
    upload(page, Source("log.csv", log.to_csv(index=False).encode()))
    assert page["parts"].rows == ()
    for key, title, words in (
        ("plan", "Every part", "of 2 parts on a schedule"),
        ("money", "By part", "of 2 named parts"),
        ("due", "Spares", "due now"),
    ):
        page.update(view=key)
        assert (words in answer(page), name in view(page, title), status(page).strip()) == (True, True, "")
    assert answer(opened("plan", fragment(page))) == answer(page)


def test_the_stored_link():
    page = opened("plan", (Path(__file__).parent / "links" / "plan-1.txt").read_text(encoding="utf-8").strip())
    assert (page["rule"], run("plan")["rule"]) == ("evidence", "cost")
    assert [page[name] for name in ("view", "slots", "lead_time", "downtime_cost")] == ["due", (500, 1000), 800, 200]
    assert (page["plan"].scheduled["interval"] % 500 == 0).all()


def test_the_currency_is_that_of_the_logs_header():
    page, log = run("plan"), synthetic_log([Part("Seal", 3, 1000)], 4, 9000).rename(columns={"cost": "Cost (£)"})
    upload(page, Source("orders.csv", log.to_csv(index=False).encode()))
    assert ("£" in answer(page), "€" in answer(page)) == (True, False)
