"""What can be simulated here of Windows."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.browser.harness import RELCORE, running, wait_until
from tests.support import LINERS


def test_greek_letters_are_spelled_out_in_a_windows_pipe():
    command = [*RELCORE, "analyse", LINERS, "--preventive-cost", "1", "--failure-cost", "5"]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"}).decode("cp1252")
    assert ("beta" in printed, " eta" in printed, "?" in printed, "\\" in printed) == (True, True, False, False)


def test_no_module_or_test_names_a_posix_signal_outside_a_check_of_the_platform():
    root = Path(__file__).parents[1]
    texts = {
        path: path.read_text(encoding="utf-8") for part in ("relcore", "tests") for path in (root / part).rglob("*.py")
    }
    posix = [f"signal.SIG{name}" for name in ("KILL", "CHLD", "STOP", "CONT", "HUP", "ALRM")]
    assert [
        path for path, text in texts.items() if any(name in text for name in posix) and "sys.platform" not in text
    ] == []


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl+C to one process")
def test_ctrl_c_ends_an_idle_server_and_all_that_it_started():
    restored = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); from relcore.cli import app; app()"
    )
    with running("serve", "--no-fork", command=[sys.executable, "-P", "-c", restored]) as server:
        wait_until(lambda: len(server.processes()) >= 4)  # With two preheated kernels and a spare.
        server.process.send_signal(signal.SIGINT)
        server.process.wait(60)
        wait_until(lambda: not server.processes(), 30)
        assert server.processes() == []
