"""A write that fails, or a wrong name, destroys nothing."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from relcore.cli import app
from relcore.files import write_whole
from relcore.ui.store import Store
from tests.support import DATA, LINERS

FLEET = DATA / "synthetic_fleet.csv"


def plan(*flags):
    return CliRunner().invoke(app, ["plan", str(FLEET), *map(str, flags)])


@pytest.mark.parametrize(
    ("flag", "name"), [("-o", "a.xlsx"), ("--tasks", "a.csv"), ("--due", "a.csv"), ("--save-profile", "a.json")]
)
def test_a_full_disk_leaves_the_old_file(flag, name, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / name).write_text("last month")
    monkeypatch.setattr(os, "fsync", full)
    result = plan(flag, tmp_path / name)
    assert (result.exit_code, "No space left" in result.stderr) == (2, True)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: "last month"}


def test_a_wrong_ending_and_one_name_for_two_outputs_are_refused(tmp_path):
    february = tmp_path / "february.csv"
    february.write_text("orders")
    assert ".xlsx" in plan("-o", february).stderr
    assert "two outputs" in plan("--tasks", february, "--due", february).stderr
    assert february.read_text() == "orders"


def test_a_link_and_a_mode_survive(tmp_path):
    target, link = tmp_path / "plan", tmp_path / "link"
    target.write_text("old")
    target.chmod(0o600)
    link.symlink_to(target)
    write_whole(link, b"new")
    assert (link.is_symlink(), target.read_text(), target.stat().st_mode & 0o777) == (True, "new", 0o600)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="It needs a device that is always full.")
def test_a_full_standard_output_gets_a_message():
    costs = ["--preventive-cost", "1", "--failure-cost", "4"]
    with Path("/dev/full").open("w") as full:
        command = [sys.executable, "-m", "relcore", "analyse", str(LINERS), *costs]
        result = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert (result.returncode, len(result.stderr.splitlines())) == (1, 1)
    assert "No space left" in result.stderr


def test_the_draft_of_a_killed_process_does_not_fill_the_store(tmp_path):
    draft = tmp_path / "tmpabc" / ("0" * 32)
    draft.parent.mkdir()
    draft.write_bytes(bytes(90))
    os.utime(draft, (0, 0))
    name = Store(tmp_path, 100).put(bytes(50))
    assert [path.name for path in tmp_path.iterdir()] == [name]
