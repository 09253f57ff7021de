"""What Shift-Tab shows: every export and its public methods document each parameter, and their examples run."""

import doctest
import inspect
import re

import pytest

import relcore as rc
from relcore import plots, ui

RESULTS = rc.PosteriorFit, rc.Recommendation  # Users read these, and never make one.


def public_callables():
    found = {}
    for module in rc, plots, ui:
        for name in module.__all__:
            found[f"{module.__name__}.{name}"] = export = getattr(module, name)
            for member, value in inspect.getmembers(export, inspect.isroutine) if inspect.isclass(export) else ():
                if not member.startswith("_") and (getattr(value, "__module__", None) or "").startswith("relcore"):
                    found[value.__qualname__] = value
    return found


PUBLIC = public_callables()


def undocumented(export):
    text = inspect.getdoc(export) or ""
    section = text.partition("Parameters\n----------\n")[2].split("\n\n")[0]
    described = re.findall(r"^(\S[^:\n]*)(?::.*)?\n +\S", section, re.MULTILINE)
    named = {name.strip("* ") for line in described for name in line.split(",")}
    return sorted(inspect.signature(export).parameters.keys() - named - {"self"}) if text else ["its docstring"]


def test_an_undocumented_parameter_is_found():
    def scaled(law, factor):
        """Stretch a distribution.

        Parameters
        ----------
        law : Law
            The distribution.
        """

    assert undocumented(scaled) == ["factor"]


def test_every_parameter_is_documented():
    lacking = {name: undocumented(export) for name, export in PUBLIC.items() if export not in RESULTS}
    assert {name: parameters for name, parameters in lacking.items() if parameters} == {}


@pytest.mark.parametrize("name", [name for name, export in PUBLIC.items() if ">>>" in (export.__doc__ or "")])
def test_the_example_runs(name):
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), {}, name, None, None)
    assert doctest.DocTestRunner().run(example).failed == 0
