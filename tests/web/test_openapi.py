"""schemathesis finds no server error, and no answer that the OpenAPI document does not describe."""

import os
import subprocess
import sys
from pathlib import Path

from tests.service import postgres_if_thorough
from tests.varied import fill

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
#: `scripts/test tests/web/test_openapi.py` searches longer with a larger number in this variable.
EXAMPLES = os.environ.get("SCHEMATHESIS_EXAMPLES")
# Most random names and ids would only ever meet a 404.
SETTINGS = """
[dictionaries.batches]
values = ["b"]
[dictionaries.jobs]
values = [1, 2, 3, 4]
[parameters]
"path.name" = { dictionary = "batches", probability = 0.8 }
"path.id" = { dictionary = "jobs", probability = 0.8 }
"""


@postgres_if_thorough
def test_generated_requests_meet_no_server_error(http, tmp_path):
    fill(http.store, count=5)
    (tmp_path / "schemathesis.toml").write_text(SETTINGS)
    phases = "examples,coverage,fuzzing,stateful" if EXAMPLES else "examples,fuzzing"
    command = [Path(sys.executable).with_name("schemathesis"), "run", f"{http.url}/openapi.json", "--checks", CHECKS]
    command += ["--phases", phases, "--max-examples", EXAMPLES or "4", "--seed", "1", "--request-timeout", "120"]
    # Deleting comes last, so that the other routes have something to work on.
    for chosen in ("--exclude-method", "--include-method"):
        options = {"cwd": tmp_path, "env": os.environ | {"no_proxy": "127.0.0.1"}, "capture_output": True, "text": True}
        run = subprocess.run([*command, "--suppress-health-check", "all", chosen, "DELETE"], **options)
        assert run.returncode == 0, run.stdout + run.stderr
        print(run.stdout)
