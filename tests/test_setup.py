"""`scripts/setup` with stand-ins for Python, so that nothing is installed."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
# It answers the question for its installation, makes an environment of a copy of itself, and installs nothing.
PYTHON = """#!/bin/sh
case "$1 $2" in
    "-m venv") rm -rf "$4" && mkdir -p "$4/bin" && cp "$0" "$4/bin/python" ;;
    "-m pip" | "-m uv") exit {installing} ;;
    -c*) echo {name}; exit {asked} ;;
esac
"""


@pytest.fixture
def checkout(tmp_path):
    for name in ("scripts/setup", "requirements.txt", "pyproject.toml"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    (tmp_path / "bin").mkdir()
    return tmp_path


def python(checkout, name, asked=0, installing=0):
    path = checkout / "bin" / name
    path.write_text(PYTHON.format(name=name, asked=asked, installing=installing))
    path.chmod(0o755)
    return str(path)


def set_up(checkout, chosen=""):
    environment = {"PATH": f"{checkout / 'bin'}:{os.environ['PATH']}", "PYTHON": chosen}
    return subprocess.run([checkout / "scripts/setup"], env=environment, capture_output=True, text=True)


def test_unsupported_python_is_passed_over_or_refused(checkout):
    python(checkout, "python3", asked=1)
    python(checkout, "python3.14")
    refusal = set_up(checkout, "python3")
    assert (refusal.returncode, "3.11 to 3.14" in refusal.stderr) == (2, True)
    assert set_up(checkout).returncode == 0
    assert "echo python3.14" in (checkout / ".venv/bin/python").read_text()


def test_failed_environment_is_not_kept(checkout):
    assert set_up(checkout, python(checkout, "broken", installing=1)).returncode == 1
    assert not (checkout / ".venv").exists()


def test_environment_follows_the_python_that_is_named(checkout):
    for name in ("first", "second"):
        assert "Installing" in set_up(checkout, python(checkout, name)).stderr
        assert f"echo {name}" in (checkout / ".venv/bin/python").read_text()
        assert set_up(checkout, name).stderr == ""
