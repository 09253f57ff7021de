import subprocess
import sys
import zipfile

from tests.support import ROOT


def test_the_wheel_carries_notebooks_data_scripts_and_the_template(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        names = wheel.namelist()
    expected = [f"relcore/{path.relative_to(ROOT).as_posix()}" for path in ROOT.glob("da*/*.*")]
    expected += [path.relative_to(ROOT).as_posix() for path in ROOT.glob("relcore/ui/static/*")]
    assert set(expected) <= set(names)
    assert any(name.endswith("data/share/jupyter/voila/templates/relcore/index.html.j2") for name in names)
