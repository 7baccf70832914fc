"""Bytes as text. A byte that does not decode stays in the text as a lone surrogate, for whoever needs it to refuse."""

import codecs
import contextlib
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,80}encoding\s*=\s*["'](?!utf)([\w-]+)""", re.IGNORECASE)
_CODE_PAGES = ("cp1250", "cp1251", "cp1253", "gbk", "cp932", "cp949")
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_WESTERN_SIGNS = set("\xa0€£§°±µ·²³«»¿¡©®ºª…\u2018\u2019“”\u2013—")
_FOREIGN_RUN = re.compile("[^\0-\x7f]+")

UNDECODED = re.compile("[\ud800-\udfff]")


def encoding_of(head: bytes, given: str | None) -> str:
    """A byte-order mark decides, then the caller, then an XML declaration or the zero bytes of UTF-16."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if given:
        return given
    if declared := _DECLARED.match(head):
        with contextlib.suppress(LookupError, ValueError):
            b"<>".decode(declared[1].decode())
            return declared[1].decode()
    even, odd = head[0:400:2], head[1:400:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and others.count(0) < len(others) / 10:
            return encoding
    return "utf-8"


def needs_code_page(head: bytes) -> bool:
    """Whether a file that starts so is not in the encoding that it shows. Its last character may be cut short."""
    try:
        codecs.getincrementaldecoder(encoding_of(head, None))().decode(head)
    except UnicodeError:
        return True
    return False


def as_western(line: str) -> str | None:
    """The line with its stray bytes read as Windows-1252, if that gives accents among Latin letters."""
    for run in _FOREIGN_RUN.finditer(line):
        if UNDECODED.search(run[0]):
            signs = run[0].translate(_WESTERN)
            beside = line[max(0, run.start() - 1) : run.start()] + line[run.end() : run.end() + 1]
            if len(signs) > (3 if any(map(str.isalpha, beside)) else 1):
                return None
            if not all(sign in _WESTERN_SIGNS or (sign.isalpha() and sign not in "ƒ\u02c6") for sign in signs):
                return None
    return line.translate(_WESTERN)


def why_undecoded(text: str) -> str:
    """The cause of an error, with what the text would say in some code pages."""
    found = UNDECODED.search(text)
    start = found.start() if found else 0
    while start and not text[start - 1].isascii():
        start -= 1
    readings = []
    for page in _CODE_PAGES:
        with contextlib.suppress(UnicodeError):
            raw = re.split('[",\n]', text[start : start + 40])[0].encode("utf-8", "surrogateescape")
            readings.append(f"{page} ({codecs.getincrementaldecoder(page)().decode(raw)[:6]})")
    examples = f", such as {', '.join(readings)}" if readings else ""
    return f"the text is not UTF-8; name its code page with --encoding{examples}"
