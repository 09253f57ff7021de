"""A user's own copy of the notebooks, in JupyterLab."""

import os
from pathlib import Path

from relcore.bundled import DASHBOARDS
from relcore.errors import InputError
from relcore.server.kernels import ENCRYPTION
from relcore.server.network import LOOPBACK, check_port


def copy_notebooks(folder: Path) -> tuple[list[str], list[str]]:
    """Copy the notebooks that the folder lacks. Return their names, and the names of those that differ."""
    copied, differing = [], []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for notebook in sorted(
            [*DASHBOARDS.glob("*.ipynb"), *DASHBOARDS.glob("starter/*.ipynb")], key=lambda path: path.name
        ):
            target, content = folder / notebook.name, notebook.read_bytes()
            try:
                with target.open("xb") as file:
                    file.write(content)
                copied.append(notebook.name)
            except FileExistsError:
                if not target.is_file() or target.read_bytes() != content:
                    differing.append(notebook.name)
    except OSError as error:
        raise InputError(f"The notebooks cannot be put in {folder}: {error.strerror}.") from None
    return copied, differing


def open_lab(folder: Path, port: int | None, browser: bool) -> None:
    """Run JupyterLab on loopback, behind its own token, until stopped."""
    from jupyterlab.labapp import LabApp

    arguments = [
        f"--ServerApp.ip={LOOPBACK}",
        f"--ServerApp.root_dir={folder.resolve()}",
        f"--ServerApp.open_browser={browser}",
        "--ServerApp.kernel_spec_manager_class=relcore.server.kernels.OwnPython",
        f"--MappingKernelManager.transport_encryption={ENCRYPTION}",
        "--LabApp.default_url=/lab/tree/start_here.ipynb",
        "--VoilaConfiguration.template=relcore",  # For the preview button in a notebook's toolbar.
        # These three would each ask the internet.
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    if port is not None:
        check_port(port)
        arguments += [f"--ServerApp.port={port}", "--ServerApp.port_retries=0"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        arguments.append("--allow-root")
    LabApp.launch_instance(arguments)
