"""Numbers as people type them, in either decimal convention. It never guesses between the two."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from elsp.tables.table import Cell, Table

_CODES = "usd eur gbp chf jpy cny rmb inr aud cad nzd sek nok dkk pln czk huf brl mxn zar krw sgd"
CURRENCY_CODES = frozenset([*_CODES.split(), "hkd", "twd", "kr", "zł", "kč", "rs"])
_CURRENCY = rf"(?:[a-z]{{0,2}}[$€£¥₹₩₽₺₪฿₫]|(?:{'|'.join(sorted(CURRENCY_CODES))})\.?)"
_SHAPE = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{_CURRENCY})? ?(?P<sign2>[-+]?)"
    r"(?P<digits>[0-9.,](?:[0-9.,' ]*[0-9.,])?)(?P<power>e[-+]?[0-9]{1,3})?"
    rf" ?(?P<after>{_CURRENCY}(?![a-z]))? ?(?P<suffix>-|[^0-9.,-].*)?",
    re.IGNORECASE,
)
_CLOCK = re.compile(r"([0-9]{1,4}):([0-5][0-9])(?::([0-5][0-9](?:[.,][0-9]{1,6})?))?")
_SPELLED = re.compile(
    r"(?:([0-9]+) ?(?:h|hrs?|hours?|std)\.?,? ?(?:and )?)?"
    r"(?:([0-9]+) ?(?:(?:m|mins?|minutes?)\.?,? ?|(?<=[0-9]{2})$))?"
    r"(?:([0-9]+(?:[.,][0-9]+)?) ?(?:s|secs?|seconds?))?",
    re.IGNORECASE,
)
# As pandas and Python write a duration: '0 days 00:30:00', '1 day, 2:00:00' and 'P0DT0H30M0S'.
_WITH_DAYS = re.compile(r"([0-9]+) days?,? ([0-9]+):([0-5][0-9]):([0-5][0-9](?:\.[0-9]+)?)")
_PART = r"(?:([0-9]+(?:\.[0-9]+)?){})?"
_ISO_DURATION = re.compile(f"P{_PART.format('D')}T" + "".join(map(_PART.format, "HMS")))
# Few changeovers take this many hours, and many take this many minutes.
LONG_HOURS = 5
# The pound sign's byte is Ł in Central Europe, and a file with no other clue may be read so.
_LOOKALIKES = str.maketrans("−’‘Ł", "-''£")


@dataclass(frozen=True)
class Typed:
    """A number's value under each decimal mark. None where that mark makes no sense of it."""

    point: float | None
    comma: float | None
    suffix: str = ""
    currency: str = ""

    @property
    def mark(self) -> str:
        """The decimal mark that this number shows to be in use, if it shows one."""
        return "." if self.comma is None else "," if self.point is None else ""

    def value(self, decimal: str) -> float | None:
        """None if it has two readings and `decimal` does not choose."""
        if self.mark or self.point == self.comma:
            return self.comma if self.point is None else self.point
        return {".": self.point, ",": self.comma}.get(decimal)


def _tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).translate(_LOOKALIKES).split())


def _read(digits: str, power: str, decimal: str, group: str) -> float | None:
    whole, _, fraction = digits.partition(decimal)
    # Groups of three, or of two and then three as in India.
    grouped = rf"[1-9][0-9]{{0,2}}([{group}' ])(?:(?:[0-9]{{3}}\1)*|(?:[0-9]{{2}}\1)*)[0-9]{{3}}"
    if not re.fullmatch("[0-9]*" if power else f"[0-9]*|{grouped}", whole):
        return None
    if not (whole or fraction) or (fraction and not fraction.isdigit()):
        return None
    return float(f"{re.sub('[^0-9]', '', whole)}.{fraction}{power}")


def parse(cell: Cell) -> Typed | None:
    """Read a cell as a number, with its unit or currency. None if it is no number."""
    if not isinstance(cell, str):
        return Typed(cell, cell)
    if len(cell) < 16 and cell.isascii() and cell.isdigit():  # most cells of a long list
        return Typed(float(cell), float(cell))
    return _parse(cell) if len(cell) < 100 else None


@lru_cache(maxsize=50_000)
def _parse(text: str) -> Typed | None:
    text = _tidy(text).removeprefix("'")
    bracketed = text.startswith("(") and text.endswith(")")
    shape = _SHAPE.fullmatch(text[1:-1] if bracketed else text)
    if not shape:
        return None
    digits, power, suffix = shape["digits"], shape["power"] or "", shape["suffix"] or ""
    readings = _read(digits, power, ".", ","), _read(digits, power, ",", ".")
    if readings == (None, None):
        return None
    if suffix == "%" and None not in readings:  # 99.996% is never a hundred thousand percent
        readings = (min(filter(None, readings), default=0.0),) * 2
    trailing_minus = suffix == "-" and digits[-1] not in ".,"  # but "180,-" is a round 180
    sign = -1 if bracketed or trailing_minus or "-" in shape["sign"] + shape["sign2"] else 1
    point, comma = (None if value is None else sign * value + 0.0 for value in readings)
    return Typed(point, comma, suffix.removeprefix("-"), shape["before"] or shape["after"] or "")


def as_meant(text: str, table: Table) -> str:
    """What was typed on a page, which prints 12,000. Beside decimal commas that stays in doubt."""
    typed = parse(text)
    grouped = typed and "," in text and typed.point != typed.comma and not typed.mark
    return text.replace(",", "") if grouped and table.download_decimal == "." else text


def has_two_readings(cell: Cell) -> bool:
    """Whether a cell's value depends on the decimal mark, as that of 1,250 does."""
    return isinstance(cell, str) and (typed := parse(cell)) is not None and typed.value("") is None


def with_one_reading(text: str, decimal: str) -> str:
    """Write a number so that it can be read in only one way.

    '1,500 kg' as '1500 kg', or as '1,5000 kg' where the comma is the decimal mark.
    """

    def spelled(found: re.Match[str]) -> str:
        return f"{found[0]}0" if found[1] == decimal else found[2]

    return re.sub(r"(?<=[0-9])([.,])([0-9]{3})", spelled, _tidy(text), count=1)


def clock_hours(cell: Cell) -> float | None:
    """Read a time such as '1:30' or '1:30:00' as 1.5 hours."""
    match = _CLOCK.fullmatch(cell.strip()) if isinstance(cell, str) else None
    if not match:
        return None
    return int(match[1]) + int(match[2]) / 60 + float((match[3] or "0").replace(",", ".")) / 3600


def may_be_minutes(cell: Cell) -> bool:
    """Whether a clock time is too long to be sure that it is hours. Excel adds ':00' to 35:00."""
    match = _CLOCK.fullmatch(cell.strip()) if isinstance(cell, str) else None
    return bool(match and int(match[1]) >= LONG_HOURS and match[3] in (None, "00"))


def spelled_hours(cell: Cell) -> float | None:
    """A time in several parts, such as '1h 20m' or '2 min 30 s', or as programs write one."""
    if not isinstance(cell, str) or len(cell) >= 100:
        return None
    written = _WITH_DAYS.fullmatch(cell.strip()) or _ISO_DURATION.fullmatch(cell.strip())
    if written and any(written.groups()):
        days, hours, minutes, seconds = (float(part or 0) for part in written.groups())
        return 24 * days + hours + minutes / 60 + seconds / 3600
    match = _SPELLED.fullmatch(_tidy(cell))
    if not match or sum(part is not None for part in match.groups()) < 2:
        return None
    hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in match.groups())
    return hours + minutes / 60 + seconds / 3600


def is_figure(cell: Cell) -> bool:
    """A number or a clock time, with no word after it."""
    typed = parse(cell)
    return typed.suffix in ("", "%") if typed else clock_hours(cell) is not None


def marks_shown(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells show for certain."""
    texts = {cell for cell in cells if isinstance(cell, str)}
    return {typed.mark for text in texts if (typed := parse(text)) and typed.mark}


def mark_of(cells: Iterable[Cell]) -> str:
    """The one decimal mark that these cells show, if they agree on one."""
    shown = marks_shown(cells)
    return shown.pop() if len(shown) == 1 else ""
