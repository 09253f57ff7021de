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
from relcore.cli.outputs import check_outputs, reporting_a_full_disk, write
from relcore.cli.planning import plan
from relcore.cli.spelling import SPELLED_OUT
from relcore.errors import InputError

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
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=SPELLED_OUT)


@app.command()
def serve(
    folder: Annotated[Path | None, Argument(metavar="[DIR]", help="Your own notebooks, from `relcore lab`.")] = None,
    port: Annotated[int, Option(min=1, max=65535, help="The port on this computer.")] = 8866,
    browser: Browser = True,
    host: Annotated[str, Option(help="The address to listen on. Any but loopback needs a login.")] = "127.0.0.1",
    base_url: Annotated[str, Option(help="The path behind a reverse proxy, such as /relcore/.")] = "/",
    allow_host: Annotated[list[str] | None, Option(metavar="NAME", help="A host name that a proxy passes on.")] = None,
    max_visitors: Annotated[int | None, Option(min=1, help="The most pages open at once.")] = None,
    store: Annotated[Path | None, Option(help="The folder for data too large for a link.")] = None,
    store_quota: Annotated[float, Option(min=0, max=1e9, help="The most that it may hold, in MB.")] = 1000,
    fork: Annotated[
        bool, Option(help="Fork kernels from one warm process, as only Linux can. Otherwise a spare kernel waits.")
    ] = sys.platform == "linux",
) -> None:
    """Serve the dashboards. A shared server has a token: the one in RELCORE_TOKEN, or a new one."""
    from relcore.server.serve import serve
    from relcore.server.settings import Settings, given_token

    with refusing_bad_input():
        token, names = given_token(), tuple(allow_host or ())
        chosen = Settings(
            folder, port, browser, host, base_url, names, max_visitors, store, int(store_quota * 1e6), token, fork
        )
        if chosen.token != token:
            print(f"The token to log in with is {chosen.token}", flush=True)
        serve(chosen)


@app.command()
def report(
    study: Annotated[Path, Argument(help="A study, from a page's Save.", exists=True, dir_okay=False)],
    output: Annotated[Path, Option("--output", "-o", help="The HTML file to write.")],
    notebook: Annotated[Path | None, Option(help="Your own edit of its page.", exists=True, dir_okay=False)] = None,
) -> None:
    """Write a study's report, with no browser."""
    from relcore.ui.headless import report_of

    with refusing_bad_input():
        if output.suffix.lower() == ".pdf":
            raise InputError("The report is HTML. Write it as that, and print it from a browser for a PDF.", "output")
        check_outputs({"study": study, "notebook": notebook, "output": output}, {"output": (".html", ".htm")})
        write(output, report_of(study.read_bytes(), notebook), "output")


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


app.command()(reporting_a_full_disk(analyse))
app.command()(reporting_a_full_disk(plan))
