"""Where the files that come with relcore are. In a checkout, notebooks and data lie beside the package."""

from importlib import resources
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE if (_PACKAGE / "dashboards").is_dir() else _PACKAGE.parent

DASHBOARDS = _ROOT / "dashboards"
DATA = _ROOT / "data"


def plotly_script() -> Path:
    """The plotly.js that matches the installed Plotly."""
    return Path(str(resources.files("plotly"))) / "package_data" / "plotly.min.js"
