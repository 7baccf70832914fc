"""Excel workbooks. Every sheet with a known header is a table; failing that, the first sheet that reads as one."""

import contextlib
import itertools
import warnings
from collections.abc import Iterable, Iterator
from typing import Any

import openpyxl
from defusedxml import DefusedXmlException

from fairorient.errors import InputError
from fairorient.formats import columns
from fairorient.formats.numerals import AMBIGUOUS, quoted
from fairorient.formats.source import Source
from fairorient.formats.tables import layouts
from fairorient.formats.tables.edge_columns import known_header
from fairorient.formats.tables.fit import Fit
from fairorient.formats.tables.sheet import SAMPLE_ROWS, Sheet, TableRow, without_tail
from fairorient.model.instance import Instance

_LAST_ROW = 2**20
# Excel shows and compares so many. It saves 17, of which the last are the noise of its arithmetic.
_DIGITS_SHOWN = 15


def read(source: Source) -> Iterator[Instance | InputError]:
    if source.head or not source.stream.seekable():
        raise source.error("it is not an Excel workbook" if source.head else "it is empty")
    with _openpyxl(source):
        workbook = openpyxl.load_workbook(source.stream, read_only=True, data_only=True, keep_links=False)
    with contextlib.closing(workbook):
        sheets = _chosen(source, workbook.worksheets)
        if skipped := [sheet.title for sheet in workbook.worksheets if sheet not in sheets]:
            source.note("sheets that were not read: {} (--sheet chooses one)", columns.listed(skipped))
        file = source.name
        for sheet in sheets:
            source.enter(f"{file}, sheet {quoted(sheet.title)}")
            try:
                yield from _instances(source, sheet, f"{source.stem}:{sheet.title}" if sheets[1:] else source.stem)
            except InputError as error:
                yield source.error(error.cause, error.line)


def _chosen(source: Source, sheets: list[Any]) -> list[Any]:
    titles = [sheet.title for sheet in sheets]
    if (wanted := source.options.sheet) is not None:
        if (found := columns.lookup(wanted, titles)) is None:
            raise source.error(f"there is no sheet {quoted(wanted)}, only {columns.listed(titles)}")
        return [sheets[found]]
    samples = {each: Sheet(source, each.title, _rows(source, each)) for each in sheets}
    wide = [each for each, sheet in samples.items() if any(sum(map(bool, row)) > 1 for row in sheet.cells)]
    # A summary beside a list of edges may look like valuations.
    headed = [each for each in wide if known_header(samples[each]) is not None]
    headed = headed or [each for each in wide if layouts.readings(samples[each])[0].fit >= Fit.CLEARLY]
    if not headed and wide[1:]:
        raise source.error(f"the edges could be on any of the sheets {columns.listed(titles)}; choose with --sheet")
    if not wide:
        raise source.error("no sheet holds a table of edges")
    return headed or wide


def _instances(source: Source, worksheet: Any, name: str) -> Iterable[Instance | InputError]:
    sheet = Sheet(source, name, _rows(source, worksheet))
    if not sheet.sample:
        raise source.error("the sheet is empty")
    return layouts.instances(sheet)


def _rows(source: Source, sheet: Any) -> Iterator[TableRow]:
    sheet.reset_dimensions()  # The size that a sheet declares is often wrong.
    rows = enumerate(sheet.iter_rows(values_only=True), 1)
    while True:
        with _openpyxl(source):
            some = list(itertools.islice(rows, SAMPLE_ROWS))
        if not some:
            return
        for number, values in some:
            if number > _LAST_ROW:
                raise source.error(f"the workbook is damaged (a sheet has more than {_LAST_ROW:,} rows)")
            cells = without_tail([_text(value) for value in values])
            filled = list(filter(None, cells))
            if filled and not (len(filled) == 1 and filled[0].startswith("# ")):
                yield number, cells


def _text(value: object) -> str:
    if isinstance(value, float):
        text = f"{value:.{_DIGITS_SHOWN}g}"
        return text + "0" if AMBIGUOUS.fullmatch(text) else text  # In a number cell, 1.234 is not a thousand.
    return "" if value is None else str(value).strip()


@contextlib.contextmanager
def _openpyxl(source: Source) -> Iterator[None]:
    """openpyxl warns of each feature that it would not save again, and lets through whatever a broken part raises."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except Exception as error:
        if isinstance(error, DefusedXmlException) or isinstance(error.__cause__, DefusedXmlException):
            raise source.error("it declares XML entities, which are never expanded") from None
        raise source.error(f"the workbook is damaged ({error.__cause__ or error})") from None
