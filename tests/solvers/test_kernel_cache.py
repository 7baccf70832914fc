"""A kernel's key in the cache changes with every source that it depends on. No fault there costs an answer."""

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


SCRATCH = "from fairorient.runtime.jit import kernel\n@kernel\ndef doubled(x: int) -> int:\n    return 2 * x\n"


def run_scratch(folder, before="", **variables):
    """Whether the kernel had to be compiled. Its answer is right either way."""
    module = folder / "scratch.py"
    module.write_text(SCRATCH + "import os\nexec(os.environ['BEFORE'])\nprint(doubled(7))\n")
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(folder), "BEFORE": before, **variables}
    done = subprocess.run([sys.executable, module], env=environment, capture_output=True, text=True, check=True)
    assert done.stdout == "14\n"
    return "compiling" in done.stderr


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_damaged_entry_is_compiled_again(tmp_path, ending):
    run_scratch(tmp_path)
    (file,) = tmp_path.rglob(f"*.{ending}")
    file.write_bytes(file.read_bytes()[:30])
    assert [run_scratch(tmp_path), run_scratch(tmp_path)] == [True, False]


def test_full_quota_costs_only_the_saving(tmp_path):
    cramped = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
    assert run_scratch(tmp_path, cramped)
    assert not [*tmp_path.rglob("*.nbc"), *tmp_path.rglob("*.tmp")]


def test_file_system_without_locks_still_has_a_cache(tmp_path):
    lockless = "import errno, fcntl\ndef refuse(*_): raise OSError(errno.ENOLCK, 'no locks')\nfcntl.flock = refuse"
    assert [run_scratch(tmp_path, lockless), run_scratch(tmp_path, lockless)] == [True, False]


def test_processor_types_keep_their_kernels_apart(tmp_path):
    other = {"NUMBA_CPU_NAME": "generic"}
    compiled = [run_scratch(tmp_path), run_scratch(tmp_path, **other), run_scratch(tmp_path)]
    assert compiled == [True, True, False]
    assert len(list(tmp_path.rglob("*.nbc"))) == 2
