"""The ``relcore`` command. Each command imports what it needs, so that help and errors come at once."""

import io
import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import relcore as rc
from relcore.cli.analysis import analyse
from relcore.cli.options import refusing_bad_input
from relcore.cli.planning import plan

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)

Browser = Annotated[bool, Option("--browser/--no-browser", help="Open a browser.")]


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


@app.command()
def serve(
    folder: Annotated[Path | None, Argument(metavar="[DIR]", help="Your own notebooks, from `relcore lab`.")] = None,
    port: Annotated[int, Option(min=1, max=65535, help="The port on this computer.")] = 8866,
    browser: Browser = True,
) -> None:
    """Serve the dashboards on this computer."""
    from relcore.server.serve import serve

    with refusing_bad_input():
        serve(folder, port, browser)


@app.command()
def lab(
    folder: Annotated[Path, Argument(metavar="[DIR]", help="Where your copies go.")] = Path("my-dashboards"),
    port: Annotated[int | None, Option(min=1, max=65535, help="The port on this computer.")] = None,
    browser: Browser = True,
) -> None:
    """Copy the notebooks to a folder, never over your edits, and open them in JupyterLab."""
    from relcore.server.lab import copy_notebooks, open_lab

    with refusing_bad_input():
        copied, differing = copy_notebooks(folder)
        if copied:
            print(f"Copied to {folder}: {', '.join(copied)}")
        if differing:
            print(f"Kept your own {', '.join(differing)}. Rename one to get a fresh copy beside it.")
        sys.stdout.flush()
        open_lab(folder, port, browser)


app.command()(analyse)
app.command()(plan)
