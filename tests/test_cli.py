import json
import socket
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from relcore.cli import app
from tests.support import LINERS, digits
from tests.ui.notebooks import answer
from tests.ui.notebooks import run as run_page

COSTS = ["--preventive-cost", "20000", "--failure-cost", "80000"]


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def test_the_answer_is_the_pages():
    result = run("analyse", LINERS, *COSTS, "--usage", 400, "--currency", "€")
    headline, detail = result.stdout.splitlines()[:2]
    assert headline == "Replace at 14,400 h (36 months)."
    assert "With 90 % confidence the best age is" in detail
    page = answer(run_page("replacement"))
    assert headline in page
    assert detail.split(". ")[0] in page


def test_json():
    report = json.loads(run("analyse", LINERS, *COSTS, "--json").stdout)
    assert (report["n"], report["failures"], report["warnings"]) == (264, 24, [])
    assert (report["beta"], report["eta"]) == (digits("2.976238"), digits("25,992.29"))
    assert report["policies"][report["recommended"]]["interval"] == report["decision"]["interval"]
    found = {key: (policy["interval"], policy["cost_rate"]) for key, policy in report["policies"].items()}
    assert found == {
        "run_to_failure": (None, digits("3.44790")),
        "age": (digits("14,395.5"), digits("2.137160")),
        "block": (digits("13,732"), digits("2.27299")),
    }


def test_no_interval_is_null():
    report = json.loads(run("analyse", LINERS, "--preventive-cost", 2, "--failure-cost", 1, "--json").stdout)
    assert report["recommended"] == "run_to_failure"
    assert [policy["interval"] for policy in report["policies"].values()] == [None] * 3


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        (None, [], "There is no file"),
        ("", [], "empty"),
        ("time,status\n0,0\n0,0\n", [], "any length of time"),
        ("time,status\n10,0\n20,1\n", ["--beta-range", "0", "2"], "(--beta-range)"),
        ("time,status\n10,1\n-20,1\n", [], 'Line 3 of lives.csv, column "time": "-20" is negative'),
        ("time;status\n12.311;1\n17.176;1\n", [], "(--decimal point or comma)"),
        ("time,status\n10,rosso\n20,1\n", [], "--code WORD=MEANING"),
        ("time,status\n10,1\n20,1\n", ["--failure-cost", "-5"], "(--failure-cost)"),
        ("time,status\n10,1\n20,1\n", ["--preventive-cost", "nan"], '"nan" is not a number'),
        ("time,status\n10,1\n20,1\n", ["--preventive-cost", "much"], "--preventive-cost"),
        ("time,status\n10,1\n20,1\n", ["--column", "time"], "equals sign"),
        ("time,status\n10,1\n20,1\n", ["--column", "time=km"], 'no column "km"'),
    ],
)
def test_bad_input_ends_with_status_2_and_a_message(tmp_path, content, flags, message):
    if content is not None:
        (tmp_path / "lives.csv").write_text(content)
    result = run("analyse", tmp_path / "lives.csv", *COSTS, "--json", *flags)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert "Traceback" not in result.stderr


def test_flags_settle_what_the_file_leaves_open(tmp_path):
    (tmp_path / "f.csv").write_text("a;b\n500;rotto x\n1.000;ok x\n?;ok x\n" + "1.000;ok x\n" * 19)
    flags = ["--column", "time=a", "--column", "status=b", "--decimal", "comma", "--drop-bad-rows", "--json"]
    result = run(
        "analyse",
        tmp_path / "f.csv",
        *COSTS,
        *flags,
        "--code",
        "rotto x=failure",
        "--code",
        "ok x=suspension",
    )
    assert json.loads(result.stdout)["eta"] == digits("7,782.11")


def test_a_log_is_known_by_its_columns():
    log = LINERS.with_name("cylinder_liner_events.csv")
    assert "(--positions)" in run("analyse", log, *COSTS).stderr
    report = json.loads(run("analyse", log, *COSTS, "--positions", 16, "--json").stdout)
    assert (report["n"], report["beta"]) == (264, digits("2.976238"))


def test_family_and_method():
    flags = ["--family", "weibull3", "--method", "rry", "--gamma", "2,699", "--json"]
    report = json.loads(run("analyse", LINERS, *COSTS, *flags).stdout)
    assert (report["beta"], report["eta"], report["gamma"]) == (digits("2.18237"), digits("25,875.3"), 2699)
    report = json.loads(run("analyse", LINERS, *COSTS, "--family", "lognormal", "--json").stdout)
    assert (report["beta"], list(report["parameters"])) == (None, ["mu", "sigma"])
    assert 4 - 2 * report["log_likelihood"] == digits("582.028")


def test_a_busy_port_is_refused():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = run("serve", "--no-browser", "--port", taken.getsockname()[1])
    assert result.exit_code == 2
    assert "cannot be used" in result.stderr


def test_a_folder_without_notebooks_is_refused(tmp_path):
    result = run("serve", tmp_path / "nothing")
    assert result.exit_code == 2
    assert "no notebooks" in result.stderr


def test_the_import_is_light_and_every_public_name_exists():
    code = (
        "import sys, relcore as rc; [getattr(rc, name) for name in rc.__all__];"
        "print([m for m in ('lifelines', 'numba', 'ipywidgets', 'anywidget', 'plotly') if m in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_a_tree_of_probabilities_does_not_wait_for_scipys_optimisers():
    code = "import sys, relcore as rc; tree = rc.read_fault_tree(sys.argv[1])"
    code += "; print(tree.probability(), [m for m in ('optimize', 'special') if f'scipy.{m}' in sys.modules])"
    table = "name,gate,inputs,probability\ntop,and,a;b,\na,,,0.5\nb,,,0.25\n"
    assert subprocess.check_output([sys.executable, "-c", code, table], text=True).strip() == "0.125 []"
