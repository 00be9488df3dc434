"""One cell of a table: numbers as people write them, and names that must stay text."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, NamedTuple

from bidding_env._exact import Exact, brief, exact
from bidding_env.instance._instance import numbered
from bidding_env.instance._options import Options, settle

NAME_HEADERS = {"name", "names", "agent", "agents", "person", "people", "heir", "heirs", "player", "players"}
ENTITLEMENT_HEADERS = {"entitlement", "entitlements"}
TOTAL_LABELS = {"total", "totals", "sum", "grand total", "subtotal"}
ID_HEADER = re.compile(r"(.*[ _])?(id|no\.?|nr\.?|number|index|row|#)|unnamed: \d+|")

_CURRENCY = r"(?:US|R|A|C)?[$€£¥₹₪₩₽₺]|USD|EUR|GBP|CHF|JPY|CAD|AUD|kr\.?|zł"
_NUMBER = re.compile(
    rf"(?P<sign>[+-]?) ?(?P<before>{_CURRENCY})? ?(?P<inner>-?)"
    rf"(?P<digits>[.,]?\d[\d.,' ]*?)(?P<tail>e[+-]?\d+| ?/ ?\d+)? ?(?P<after>%|{_CURRENCY})?",
    re.IGNORECASE,
)
_SPELLINGS = str.maketrans({"−": "-", "–": "-", "’": "'", "⁄": "/", "\u200b": None, "\ufeff": None})


def _grouped(group: str, decimal: str) -> re.Pattern[str]:
    """Digits with a given decimal mark, and thousands in Western or Indian groups."""
    thousands = rf"[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return re.compile(rf"(?:\d*|{thousands})(?:[{decimal}]\d*)?")


_FORMS = {"point": _grouped(",", "."), "comma": _grouped(".", ",")}


class Cell(NamedTuple):
    content: Any
    row: int
    column: int

    def __str__(self) -> str:
        letters, rest = "", self.column + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"cell {letters}{self.row}"

    @property
    def text(self) -> str:
        return " ".join(str(self.content).replace("\u200b", "").split())

    @property
    def key(self) -> str:
        """The text as it is compared with a known header."""
        return self.text.casefold()

    @property
    def name(self) -> str:
        raw = str(self.content)
        if raw.startswith("'") and _is_risky(raw[1:]):
            return raw[1:]
        return unicodedata.normalize("NFC", self.text)

    @property
    def parts(self) -> re.Match[str] | None:
        """The pieces of a number written as text, or None if this is no such number."""
        if len(self.text) > 900 or re.search(r"\d[¼-¾⅐-⅞²³¹]|\d \d+ ?/", self.text):
            return None  # Normalising would turn 1½ into 11/2.
        text = unicodedata.normalize("NFKC", self.text).translate(_SPELLINGS).removeprefix("'")
        return _NUMBER.fullmatch(re.sub(r"^\((.*)\)$", r"-\1", text))

    @property
    def is_numeric(self) -> bool:
        return self.parts is not None or self.key in ("nan", "inf", "-inf", "infinity", "n/a", "#n/a")


def read_numbers(cells: list[Cell], options: Options, point_is_decimal: bool) -> list[Exact]:
    """Read the numbers of one table, which share a decimal mark and a currency."""
    written = {
        cell: cell.parts
        for cell in cells
        if isinstance(cell.content, str) and cell.text and not (cell.content.isascii() and cell.content.isdigit())
    }
    parts = {cell: match for cell, match in written.items() if match}
    _check_one_currency(parts)
    decimal = options.decimal or _decimal_mark(parts, point_is_decimal)
    return [_number(cell, parts.get(cell), decimal, options) for cell in cells]


def _check_one_currency(parts: dict[Cell, re.Match[str]]) -> None:
    signs: dict[tuple[int, str], Cell] = {}
    for cell, match in parts.items():
        if (sign := match["before"] or match["after"]) and sign != "%":
            signs.setdefault((cell.row, sign.upper()), cell)
    first_in_row: dict[int, Cell] = {}
    for (row, _), cell in signs.items():
        if first_in_row.setdefault(row, cell) != cell:
            raise ValueError(f"{first_in_row[row]} and {cell} are in different currencies; convert them to one")


def _decimal_mark(parts: dict[Cell, re.Match[str]], point_is_decimal: bool) -> str:
    """Infer the mark from the cells that can be read in only one way."""
    shown: dict[str, Cell] = {}
    unclear = []
    for cell, match in parts.items():
        fits = [mark for mark, form in _FORMS.items() if form.fullmatch(match["digits"])]
        if len(fits) == 1:
            shown.setdefault(fits[0], cell)
        elif fits and re.search("[.,]", match["digits"]):
            bare_point = point_is_decimal and re.fullmatch(r"-?\d+\.\d+", cell.text)
            unclear += [] if bare_point else [cell]
    if len(shown) == 2:
        a, b = shown.values()
        raise ValueError(f"{a} ({a.text}) and {b} ({b.text}) use different decimal marks; write them alike")
    if unclear and not shown:
        cell = unclear[0]
        raise ValueError(f"in {cell}, {cell.text} may be a decimal or thousands; {settle('decimal')}")
    return next(iter(shown), "point")


def _number(cell: Cell, match: re.Match[str] | None, decimal: str, options: Options) -> Exact:
    if not cell.text:
        if options.blank:
            return 0
        raise ValueError(f"{cell} is blank; fill it in, or {settle('blank')}")
    if hasattr(cell.content, "isoformat"):
        raise ValueError(f"{cell} holds a date; if it was typed as 1/3, format the cell as text and retype it")
    if match is None:
        if str(cell.content).startswith("="):
            raise ValueError(f"{cell} is a formula with no stored result; open and save it in a spreadsheet")
        return exact(cell.content, str(cell))
    if not _FORMS[decimal].fullmatch(match["digits"]):
        raise ValueError(f"{cell} is {brief(cell.text)}, which is not a number with a decimal {decimal}")
    digits = re.sub("[.' ]" if decimal == "comma" else "[,' ]", "", match["digits"]).replace(",", ".")
    tail = (match["tail"] or "").replace(" ", "") + "%" * (match["after"] == "%")
    return exact(match["sign"] + match["inner"] + digits + tail, str(cell))


def numeral(number: Exact) -> str:
    """Write a number exactly, in a form that has one reading."""
    decimal = Decimal(number.numerator) / number.denominator
    if decimal != number:
        return str(number)
    text = format(decimal, "f")
    return text + "0" if re.search(r"\.\d{3}$", text) else text


def protect(name: str) -> str:
    """Put an apostrophe before a name that a spreadsheet would run, or that our reader would interpret."""
    return "'" + name if _is_risky(name) else name


def _is_risky(name: str) -> bool:
    name = name.lstrip("'")
    cell = Cell(name, 0, 0)
    return bool(name) and (
        name.startswith(("=", "+", "-", "@", "#"))
        or name != unicodedata.normalize("NFC", cell.text)
        or cell.key in NAME_HEADERS | ENTITLEMENT_HEADERS | TOTAL_LABELS
        or cell.is_numeric
    )


def distinct_names(cells: Iterable[Cell], options: Options) -> list[str]:
    seen: dict[str, Cell] = {}
    for cell in cells:
        if not cell.text:
            raise ValueError(f"{cell} is blank, and should hold a name")
        name = cell.name
        if name in seen and not options.repeats:
            raise ValueError(f"{cell} repeats the name {brief(name)} of {seen[name]}; {settle('repeats')}")
        seen[numbered(name, seen)] = cell
    return list(seen)
