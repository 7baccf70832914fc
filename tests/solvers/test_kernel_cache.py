"""A kernel's key in the cache changes with every source that it depends on, and with no other."""

import ast
import os
import subprocess
import sys

import pytest

from fairorient.runtime import sources

IMPORTS = [
    "from pack.deep.limits import MOST",
    "from pack.deep import limits",
    "from pack.deep import other, limits as bounds",
    "from pack.deep import (\n    other,  # a comment (with brackets\n    limits,\n)",
    "from pack.deep import other, \\\n    limits",
    "import pack.deep.limits",
    "import os, pack.deep.limits as limits",
    "from .deep import limits",
    "from .deep.limits import MOST",
    "if True:\n    from pack.deep import limits",
    "from pack import between",
    "from pack.deep import REEXPORTED",
]


def write_package(folder, statement, most):
    package = folder / "pack"
    (package / "deep").mkdir(parents=True)
    (package / "__init__.py").touch()
    (package / "deep" / "__init__.py").write_text("from pack.deep.limits import MOST as REEXPORTED\n")
    (package / "deep" / "other.py").touch()
    (package / "deep" / "limits.py").write_text(f"MOST = {most}\n")
    (package / "between.py").write_text("from pack import kernel\nfrom pack.deep.limits import MOST\n")
    (package / "kernel.py").write_text(statement + "\n")
    return sources.digest(package / "kernel.py", package)


@pytest.mark.parametrize("statement", IMPORTS)
def test_key_changes_with_an_imported_file(tmp_path, statement):
    assert write_package(tmp_path / "a", statement, 1) != write_package(tmp_path / "b", statement, 2)


def test_key_ignores_a_file_that_is_not_imported(tmp_path):
    statement = "from pack.deep import other"
    assert write_package(tmp_path / "a", statement, 1) == write_package(tmp_path / "b", statement, 2)


def test_pattern_finds_what_the_parser_finds_in_kernel_files():
    def file_of(name):
        path = sources.PACKAGE.parent.joinpath(*name.split("."))
        return next((file for file in (path.with_suffix(".py"), path / "__init__.py") if file.is_file()), None)

    for file in sources.kernel_files():
        parsed = set()
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.Import):
                parsed |= {file_of(alias.name) for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                parsed |= {file_of(f"{node.module}.{alias.name}") or file_of(node.module) for alias in node.names}
        assert parsed - {None} <= sources.imports(file), file


def test_every_kernel_is_found_for_compiling():
    def is_kernel(node):
        return any(getattr(each, "id", "").endswith("kernel") for each in getattr(node, "decorator_list", ()))

    declaring = [
        file for file in sorted(sources.PACKAGE.rglob("*.py")) if any(map(is_kernel, ast.parse(file.read_text()).body))
    ]
    assert sources.kernel_files() == declaring


def test_changed_source_is_compiled_again_and_unchanged_source_is_not(tmp_path):
    module = tmp_path / "scratch.py"

    def run(factor):
        module.write_text(
            "from fairorient.runtime.jit import kernel\n"
            f"@kernel\ndef scaled(x: int) -> int:\n    return {factor} * x\n"
            "print(scaled(7))\n"
        )
        environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}
        done = subprocess.run([sys.executable, module], env=environment, capture_output=True, text=True, check=True)
        return int(done.stdout), "compiling" in done.stderr

    assert [run(2), run(2), run(3)] == [(14, True), (14, False), (21, True)]
