"""CSV that is safe to open in a spreadsheet: no text of a user's can start a formula."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

from fairorient import jsontext
from fairorient_api.exports.tables import Columns, Row
from fairorient_db.results.amounts import amount_text

# Where a spreadsheet separates cells by semicolons or tabs, a cell also starts after one of those.
_FORMULA = re.compile(r'(?:^|(?<=[;\t\r\n]))(?=[\s"]*[-=+@\uff0b\uff0d\uff1d\uff20])|^(?=[\t\r])')
_SUSPECT = re.compile(r"[-=+@\t\r\uff0b\uff0d\uff1d\uff20]")
# Without it, Excel reads the file in the local code page.
_BYTE_ORDER_MARK = "\ufeff"


def csv_blocks(rows: Iterable[Row], columns: Columns, size: int) -> Iterator[bytes]:
    text = io.StringIO()
    text.write(_BYTE_ORDER_MARK)
    writer = csv.writer(text)
    writer.writerow(map(_cell, columns))
    cells = [(name, _WRITERS.get(kind, _cell)) for name, kind in columns.items()]
    for row in rows:
        writer.writerow([cell(row.get(name)) for name, cell in cells])
        if text.tell() > size:
            yield text.getvalue().encode()
            text.seek(0)
            text.truncate()
    yield text.getvalue().encode()


def _cell(value: Any) -> Any:
    if isinstance(value, (tuple, list)):
        value = str(value)
    if type(value) is str:
        return _FORMULA.sub("'", value) if _SUSPECT.search(value) else value
    return ("true" if value else "false") if type(value) is bool else value


def _json(value: Any) -> str | None:
    return None if value is None else jsontext.dumps(value).decode().replace(";", "\\u003b")


_WRITERS = {object: _json, Fraction: amount_text}
