"""`fairorient export`, `import` and `backup`: keep results, and hand them over."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from fairorient import InputError
from fairorient.formats import ReadOptions
from fairorient_api.cli import wording
from fairorient_api.cli.connection import connected, is_remote
from fairorient_api.cli.inputs import MaxEdges, MaxUnpacked, reader_flags
from fairorient_api.cli.terminal import AsJson, say, show
from fairorient_api.cli.wording import counted
from fairorient_api.exports.files import save
from fairorient_db import urls
from fairorient_db.records import Imported


def export(
    batch: Annotated[str, typer.Option("--batch", metavar="NAME", help="The batch.", show_default=False)],
    output: Annotated[str, typer.Option("--output", "-o", metavar="FILE.zip", help="The archive to write.")],
) -> None:
    """Write a batch to one file: instances, questions, limits, results, certificates, and a manifest."""
    with connected() as service:
        status = service.status(batch)
        if output == "-":
            sys.stdout.buffer.writelines(service.archive_blocks(batch))
        else:
            save(service.archive_blocks(batch), output)
            say(f"wrote {output}: {counted(status['total'], 'job')}")
    if not status["done"]:
        say("note: the batch is not done. Its unfinished jobs are in the archive without results, to be queued")


def import_(
    file: Annotated[str, typer.Argument(metavar="FILE.zip", help="From `fairorient export`.", show_default=False)],
    batch: Annotated[str | None, typer.Option("--batch", metavar="NAME", help="By default, the one it had.")] = None,
    max_unpacked: MaxUnpacked = "1G",
    max_edges: MaxEdges = ReadOptions.max_edges,
    as_json: AsJson = False,
) -> None:
    """Take an exported batch into this store, with nothing solved again.

    Every orientation is verified and every certificate checked first. Importing the same again adds nothing.
    """
    if is_remote():
        from fairorient_api.client.client import Client

        with Client() as client:
            imported = client.import_batch(file, batch)
    else:
        from fairorient_db.archives import importing
        from fairorient_db.archives.reading import Archive
        from fairorient_db.store import Store

        # No store is made for an archive that is refused.
        with open(file, "rb") as stream:
            if not stream.seekable():
                raise InputError("an archive is read twice, so it cannot come through a pipe; save it first", file)
            archive = Archive(stream, file, reader_flags(max_unpacked=max_unpacked, max_edges=max_edges))
            name = importing.verified_name(archive, batch)
            with Store() as store:
                imported = importing.store(store.database, archive, name)
    show([imported], _in_words(imported), as_json)


def _in_words(imported: Imported) -> list[str]:
    flag = wording.batch_flag(imported["name"])
    certificates = counted(imported["certificates"], "checked certificate")
    lines = [f"Batch {imported['name']}: {counted(imported['added'], 'job')} added, with {certificates}"]
    if had := imported["jobs"] - imported["added"]:
        lines.append(f"  {had:,} that it had already stay as they are")
    if imported["queued"]:
        lines.append(f"  {imported['queued']:,} had no result, and wait for a worker or for: fairorient run {flag}")
    if imported["unproved"]:
        lines.append(f"  {imported['unproved']:,} claim more than was proved here, so no other batch reuses them")
    return lines


def backup(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The copy to write.", show_default=False)],
) -> None:
    """Write a whole and consistent copy of the SQLite store, while work goes on. Run it on the store's machine."""
    from fairorient_db.backups import back_up

    back_up(urls.database_url(), file)
    say(f"wrote {file}: a copy of {urls.shown(urls.database_url())}")
