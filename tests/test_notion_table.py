import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_manual_says_which_notions_go_with_which_goals_as_the_code_does():
    table = subprocess.check_output([sys.executable, ROOT / "scripts" / "notion_table.py"], text=True)
    assert "yes" in table and "no" in table
    manual = [page.read_text() for page in (ROOT / "docs").rglob("*.md")]
    assert sum(f"\n\n{table}\n" in page for page in manual) == 1, f"the manual should have this table:\n{table}"
