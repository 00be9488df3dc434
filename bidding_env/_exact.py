"""Exact numbers: how input becomes one, and how one is written down."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

Exact: TypeAlias = int | Fraction
Number: TypeAlias = int | float | Fraction | Decimal | str | np.number
Values: TypeAlias = Iterable[Number] | np.ndarray

MAX_AGENTS = 5_000
MAX_ITEMS = 2_000
MAX_CELLS = 1_000_000
MAX_VALUE = 10**30
_MAX_DENOMINATOR = 10**400  # Room for every float, but not for numbers built to stall the arithmetic.
_NUMERAL = re.compile(r"[+-]?(\d+/\d+|(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?)")


def exact(number: object, what: str = "the number") -> Exact:
    """Return the number that a person meant: the float 1/3 is a third, 0.1 a tenth, "25%" a quarter."""
    result: Exact
    if isinstance(number, bool | np.bool_):
        raise ValueError(f"{what} is {number}, which is not a number")
    if isinstance(number, int | np.integer):
        result = int(number)
    elif isinstance(number, Fraction):
        result = number
    elif isinstance(number, float | np.floating):
        if not math.isfinite(number):
            raise ValueError(f"{what} is {number}; give a finite number")
        result = _from_float(number)
    elif isinstance(number, str | Decimal):
        result = _from_text(str(number), what)
    else:
        raise ValueError(f"{what} is {brief(number)}, which is not a number")
    if abs(result.numerator) > MAX_VALUE * result.denominator or result.denominator > _MAX_DENOMINATOR:
        raise ValueError(f"{what} is past the limit of 1e30 in size and 400 decimal places; rescale it")
    return plain(result)


def _from_float(number: float | np.floating) -> Fraction:
    decimal = Decimal(str(number))
    precision = np.finfo(type(number)).precision
    if len(decimal.normalize().as_tuple().digits) > precision and abs(number) < 10 ** (precision // 3):
        simple = Fraction(decimal).limit_denominator(10 ** (precision // 3))
        if type(number)(simple.numerator / simple.denominator) == number:
            return simple
    return Fraction(decimal)


def _from_text(text: str, what: str) -> Fraction:
    body = text.strip().removesuffix("%").strip()
    if len(body) > 900 or not _NUMERAL.fullmatch(body) or re.search(r"/0+$", body):
        raise ValueError(f"{what} is {brief(text)}, which is not a number such as 3, 0.25, 1/4 or 25%")
    return Fraction(body) / (100 if text.strip().endswith("%") else 1)


def plain(number: Exact) -> Exact:
    """Whole numbers are ints, so that they print and add as people expect."""
    return number.numerator if number.denominator == 1 else number


def whole(number: Any, what: str, least: int = 0, most: float = math.inf) -> int:
    """Check that an argument is a whole number in a range."""
    if isinstance(number, bool) or not isinstance(number, int | np.integer) or not least <= number <= most:
        span = f"of at least {least}" if most == math.inf else f"from {least} to {most:,}"
        raise ValueError(f"{what} must be a whole number {span}, not {brief(number)}")
    return int(number)


def one_of(choice: object, what: str, choices: Iterable[object]) -> None:
    """Check that an argument is among its choices."""
    if choice not in (allowed := list(choices)):
        raise ValueError(f"{what} must be one of {', '.join(map(repr, allowed))}, not {brief(choice)}")


def entitlement(b: Number) -> Fraction:
    """Check one agent's entitlement."""
    part = Fraction(exact(b, "the entitlement"))
    if not 0 < part.numerator <= part.denominator:
        raise ValueError(f"the entitlement must be above 0 and at most 1, not {show(part)}")
    return part


def valuation(values: Values, *, goods: bool = True) -> tuple[Exact, ...]:
    """Check one agent's values, given in item order or by item name."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise ValueError(f"values must be a list with a number per item, not {brief(values)}")
    row: tuple[Any, ...] = tuple(values.values() if isinstance(values, Mapping) else values)
    if len(row) > MAX_ITEMS:
        raise ValueError(f"{len(row):,} items are past the limit of {MAX_ITEMS:,}")
    if not all(type(value) is int and 0 <= value <= MAX_VALUE for value in row):
        row = tuple(exact(value, f"the value of item {item}") for item, value in enumerate(row))
    if goods and row and min(row) < 0:
        raise ValueError(f"item {row.index(min(row))} has a negative value, and this is defined for goods only")
    return row


def integers(values: Sequence[Exact]) -> tuple[list[int], Fraction]:
    """Return the smallest whole numbers in the same ratio, and what 1 of them is worth."""
    scale = math.lcm(*(value.denominator for value in values))
    scaled = [value.numerator * (scale // value.denominator) for value in values]
    common = math.gcd(*scaled) or 1
    return [value // common for value in scaled], Fraction(common, scale)


def dump(number: Exact) -> int | str:
    """The lossless JSON form. Decimal has no cap on digits, and a long game's budgets outgrow that of `str`."""
    if number.denominator == 1:
        return number.numerator
    return f"{Decimal(number.numerator)}/{Decimal(number.denominator)}"


def undump(data: object) -> Fraction:
    """The inverse of `dump`, for numbers that are not negative."""
    if not re.fullmatch(r"\d{1,200000}(/[1-9]\d{0,200000})?", str(data)):
        raise ValueError(f"{brief(data)} is not a fraction")
    return Fraction(*(int(Decimal(part)) for part in str(data).split("/")))


def show(number: Exact | float) -> str:
    """A number for people: exact where that is short, and marked with ≈ where it is rounded."""
    value = Fraction(exact(number) if isinstance(number, float) else number)
    if value.denominator == 1:
        return str(value)
    if 10_000 % value.denominator == 0:
        return format(Decimal(value.numerator) / value.denominator, "f")
    if value.denominator <= 100 and abs(value) < 1:
        return str(value)
    return f"≈{float(value):.2f}" if abs(value) >= 1 else f"≈{float(value):.3g}"


def brief(thing: object) -> str:
    """Quote a user's input in a message, on one line and of bounded length."""
    text = repr(thing).replace("\n", " ")
    return text if len(text) <= 60 else text[:57] + "..."
