"""Run tests against the oldest release of each dependency that pyproject.toml allows.

    python scripts/floors.py [--keep NAME]... -- PYTEST ARGUMENTS

Those releases go into a temporary environment, which takes everything else from this one.
"""

import argparse
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).resolve().parent.parent


def floors(kept):
    """Such as `flower==2.1`."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    for requirement in map(Requirement, project["dependencies"]):
        if requirement.name in kept or (requirement.marker and not requirement.marker.evaluate()):
            continue
        extras = f"[{','.join(requirement.extras)}]" if requirement.extras else ""
        for bound in requirement.specifier:
            if bound.operator == ">=":
                yield f"{requirement.name}{extras}=={bound.version}"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--keep", action="append", default=[], metavar="NAME", help="leave it as it is installed")
    parser.add_argument("tests", nargs="*")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="fairorient-floors-") as folder:
        venv.create(folder, symlinks=True)
        [packages] = Path(folder).glob("lib/*/site-packages")
        (packages / "outer.pth").write_text("\n".join(sys.path[1:]))
        python = Path(folder, "bin", "python")
        subprocess.run([python, "-m", "pip", "install", "--quiet", *floors(arguments.keep)], check=True)
        return subprocess.run([python, "-m", "pytest", *arguments.tests], cwd=ROOT).returncode


if __name__ == "__main__":
    sys.exit(main())
