"""Gleanery as a user installs it: into a clean environment, outside the checkout."""

import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest

from tests.support.stack import environment

ROOT, UV = Path(__file__).parents[2], Path(sys.executable).with_name("uv")
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
PACKAGES = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
# With no extra installed. The demo reaches only some of the modules.
IMPORT_ALL = f"""
import importlib, pkgutil
for package in map(importlib.import_module, {PACKAGES}):
    assert "site-packages" in package.__file__
    for _, name, _ in pkgutil.walk_packages(package.__path__, package.__name__ + "."):
        if not name.endswith(("__main__", "migrations.env", "vision.models")):
            importlib.import_module(name)
"""


def run(*command, cwd):
    clean = {name: value for name, value in environment().items() if name != "PYTHONPATH"}
    result = subprocess.run(command, cwd=cwd, env=clean, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    run(UV, "build", "--wheel", "--out-dir", folder := tmp_path_factory.mktemp("dist"), cwd=ROOT)
    return next(folder.glob("*.whl"))


def test_the_wheel_has_every_file_of_the_packages_and_no_other(wheel):
    shipped = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name}

    assert shipped == set(run("git", "ls-files", *PACKAGES, cwd=ROOT).splitlines())


@pytest.mark.timeout(900)
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_demo_does_the_main_job(source, wheel, tmp_path):
    """From git, that is the last commit."""
    wanted = wheel if source == "wheel" else f"git+{ROOT.as_uri()}"
    python, locked = tmp_path / "env/bin/python", ("--constraint", ROOT / "requirements.lock")
    run(UV, "venv", "--python", sys.executable, "env", cwd=tmp_path)
    run(UV, "pip", "install", "--python", python, *locked, wanted, cwd=tmp_path)

    run(python, "-c", IMPORT_ALL, cwd=tmp_path)
    told = run(python.with_name("gleanery"), "demo", "--data-dir", "data", cwd=tmp_path)

    for line in ("is confirmed", "auto_approved", "The books are right"):
        assert line in told
