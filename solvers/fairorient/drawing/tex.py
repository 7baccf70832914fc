"""Any text in the ASCII that plain pdflatex sets, with no package and no choice of font encoding."""

import re
import unicodedata

_SIGNS = {sign: f"\\{sign}" for sign in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\^{}",
    "~": r"$\sim$",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    '"': "''",
    "`": "{`}",
}
_LETTERS = dict(zip("ßøØłŁæÆœŒ", ["ss", "o", "O", "l", "L", "ae", "AE", "oe", "OE"], strict=True))
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)
# The Greek alphabet in Unicode's order. TeX has no command for a letter that looks Latin.
_SMALL_GREEK = (
    r"\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o \pi \rho \varsigma "
    r"\sigma \tau \upsilon \varphi \chi \psi \omega"
)
_CAPITAL_GREEK = (
    r"A B \Gamma \Delta E Z H \Theta I K \Lambda M N \Xi O \Pi P \Sigma \Sigma T \Upsilon \Phi X \Psi \Omega"
)
_GREEK = {
    chr(first + place): f"${letter}$" if letter.startswith("\\") else letter
    for first, alphabet in ((0x3B1, _SMALL_GREEK), (0x391, _CAPITAL_GREEK))
    for place, letter in enumerate(alphabet.split())
}
_MINUS = re.compile(r"(?<![\w-])-(?=[0-9])")


def tex(text: str) -> str:
    """Greek is set with the letters of formulas, and other scripts are transliterated."""
    return _MINUS.sub("$-$", "".join(map(_letter, transliterated(text))))


def transliterated(text: str) -> str:
    """With Latin letters for those that `tex` cannot set, which takes more room."""
    return "".join(letter if _is_settable(letter) else _latin(letter) for letter in unicodedata.normalize("NFKC", text))


def _is_settable(letter: str) -> bool:
    base = unicodedata.normalize("NFD", letter)[0]
    return base.isascii() or base in _GREEK or letter in _LETTERS


def _latin(letter: str) -> str:
    from anyascii import anyascii

    return anyascii(letter)


def _letter(letter: str) -> str:
    if letter.isascii():
        return _SIGNS.get(letter, letter)
    if letter in _LETTERS:
        return f"{{\\{_LETTERS[letter]}}}"
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if base in _GREEK:
        return _GREEK[base]
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        dotless = "\\i" if base == "i" else base
        return f"\\{_ACCENTS[marks[0]]}{{{dotless}}}"
    return _letter(base)
