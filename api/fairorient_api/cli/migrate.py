"""`fairorient migrate`: make or upgrade the store's tables, as a step of a deployment."""

from fairorient_api.cli.terminal import printable
from fairorient_db.storage.schema import REVISION
from fairorient_db.store import Store


def migrate() -> None:
    """Make the store, or upgrade it to this release. Every other command does so too when it finds the need."""
    with Store() as store:
        found = store.found_revision
        change = "is up to date" if found == REVISION else "was made" if found is None else f"was upgraded from {found}"
        print(printable(f"the store {store.shown} {change}: schema {REVISION}"))
