#!/usr/bin/env python3
"""Check that every pin has a wheel on each supported platform and Python, and in the Docker image. It installs nothing.

With --abseil it also downloads the macOS wheels of OR-Tools and pyarrow. If both hold the same release of the library
Abseil, macOS joins the two copies, and CP-SAT with several threads waits for ever.
"""

import argparse
import itertools
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
PYTHONS = ("3.11", "3.12", "3.13", "3.14")
#: By Debian release, its glibc as uv names it. uv knows none beyond 2.40, and trixie has 2.41.
GLIBC = {"bookworm": "2_36", "trixie": "2_40"}
OLDEST_MACOS = "14.0"
MACOS = "aarch64-apple-darwin"
#: The oldest of each kind that README.md promises.
PLATFORMS = ("x86_64-manylinux_2_28", "aarch64-manylinux_2_38", MACOS)


class Target(NamedTuple):
    platform: str
    python: str
    purpose: str


def targets(dockerfile: Path) -> list[Target]:
    python, debian = re.match(r"FROM python:([\d.]+)-slim-(\w+)", dockerfile.read_text()).groups()
    images = [Target(f"{kind}-manylinux_{GLIBC[debian]}", python, "Docker") for kind in ("x86_64", "aarch64")]
    return [Target(*each, "supported") for each in itertools.product(PLATFORMS, PYTHONS)] + images


def install(target: Target, folder: str, *arguments: str) -> str | None:
    """Returns uv's complaint, if it has one."""
    command = [sys.executable, "-m", "uv", "pip", "install", "--quiet", "--no-deps", "--only-binary", ":all:"]
    command += ["--python", sys.executable, "--python-platform", target.platform, "--python-version", target.python]
    environment = os.environ | {"MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS}
    done = subprocess.run([*command, "--target", folder, *arguments], env=environment, capture_output=True, text=True)
    return done.stderr.strip() if done.returncode else None


def abseil_releases(pin: str) -> set[str]:
    with tempfile.TemporaryDirectory() as folder:
        if complaint := install(Target(MACOS, PYTHONS[0], "supported"), folder, pin):
            sys.exit(complaint)
        libraries = [path for path in Path(folder).rglob("*") if path.suffix in (".dylib", ".so")]
        return {name.decode() for path in libraries for name in re.findall(rb"absl\d+(lts_\d{8})", path.read_bytes())}


def is_abseil_apart(pins: Path) -> bool:
    found = {pin: abseil_releases(pin) for pin in re.findall(r"^(?:ortools|pyarrow)==\S+", pins.read_text(), re.M)}
    for pin, releases in found.items():
        print(f"{pin} on macOS holds Abseil {', '.join(sorted(releases)) or 'in no release'}")
    return not set.intersection(*found.values())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--pins", type=Path, default=ROOT / "requirements.txt")
    parser.add_argument("--dockerfile", type=Path, default=ROOT / "Dockerfile")
    parser.add_argument("--abseil", action="store_true")
    options = parser.parse_args()
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        for target in targets(options.dockerfile):
            complaint = install(target, folder, "--dry-run", "--requirements", str(options.pins))
            print(
                f"{target.platform}, Python {target.python} ({target.purpose}): {complaint or 'every pin has a wheel'}"
            )
            failures += complaint is not None
    if options.abseil and not is_abseil_apart(options.pins):
        print("OR-Tools and pyarrow would deadlock on macOS; pin another release of either")
        failures += 1
    sys.exit(1 if failures else 0)


if __name__ == "__main__":
    main()
