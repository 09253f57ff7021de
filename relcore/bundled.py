"""Where the files that come with relcore are. In a checkout, notebooks, data and docs lie beside the package."""

import re
from importlib import resources
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE if (_PACKAGE / "dashboards").is_dir() else _PACKAGE.parent

DASHBOARDS = _ROOT / "dashboards"
DATA = _ROOT / "data"
DOCS = _ROOT / "docs"
STORE_FOLDER, STORE_QUOTA = "RELCORE_STORE", "RELCORE_STORE_BYTES"  # Where the server tells its kernels to keep data.


def plotly_script() -> bytes:
    """The plotly.js that matches the installed Plotly.

    Its module wrapper makes a browser parse all 5 MB a second time, on the main thread, which holds up the first
    chart. So the wrapper is taken off, where it has the known form.
    """
    script = (resources.files("plotly") / "package_data" / "plotly.min.js").read_bytes()
    head = re.search(
        rb'\(\s*function\(root, factory\).*?\(\) => \{\s*(?="use strict";var Plotly=)', script[:1000], re.S
    )
    tail = re.search(rb"return Plotly;\s*\}\)\);\s*$", script[-100:])
    if not head or not tail:
        return script
    return script[: head.start()] + script[head.end() : -len(tail[0])]
