"""A workbook's value as a cell: its number, or the text that its format shows."""

import datetime as dt
import math
import re
from dataclasses import dataclass
from functools import lru_cache
from numbers import Real
from typing import Literal

from elsp.tables import numbers
from elsp.tables.table import Cell, cell_text

UNSAVED_FORMULA = "(formula with no saved value)"
# The mark of a fraction that its format rounds away.
WHOLE = "shown as a whole number"
# The built-in formats that change what a number means (ECMA-376, part 1, 18.8.30). Those from 27
# to 36, and from 50 up, are East Asian and Thai. 34 and 35 are times or dates, by the language.
_BUILT_IN = {
    "0": (1,),
    "0%": (9, 10, 67, 68),
    "h:mm": (18, 20, 32, 75),
    "h:mm:ss": (19, 21, 33, 46, 76, 79),
    "mm:ss": (45, 47, 78, 80),
    "d h:mm": (34, 35),
    "yyyy-mm-dd": (*range(14, 18), 22, *range(27, 32), 36, *range(50, 59), *range(71, 75), 77, 81),
}
BUILT_IN = {number: code for code, numbers in _BUILT_IN.items() for number in numbers}
# Quoted and escaped text, padding such as _%, and colours, conditions and locales in brackets.
_DECORATION = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]', re.IGNORECASE)
_SHOWN = re.compile(r'[_*].|"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|([$€£¥])')
_MASK_PART = re.compile(r'"([^"]*)"|\\(.)|([-0/ ()])')
_FIRST_SECTION = re.compile(r'(?:"[^"]*"|\\.|[^;])*')
# A comma after the last digit shows thousands. Under a condition, the section depends on the size.
_SCALED = re.compile(r"[0#?],+(?![0#?,])")
_CONDITION = re.compile(r"\[[<>=]")
_EPOCHS = {False: dt.datetime(1899, 12, 30), True: dt.datetime(1904, 1, 1)}
_LAST_DAY = 2_900_000  # near the year 9999
_DAYS_IN_YEAR = 366


class Marked(float):
    """A number whose format shows a `mark` beside it, such as a currency or a unit."""

    __slots__ = ("mark",)
    mark: str


@dataclass(frozen=True)
class Format:
    """What a workbook's number format shows.

    `mark` is the currency or word beside the number, and `zeros` the digits it is padded to.

    'days' shows days and hours with no year, so it may be a length of time. The `mask` of a code,
    such as 001-234, has the text before each digit and after the last.
    """

    kind: Literal["number", "percent", "date", "days", "h:mm", "h:mm:ss", "mm:ss"] = "number"
    mark: str = ""
    zeros: int = 0
    mask: tuple[str, ...] = ()


@lru_cache(maxsize=1024)
def format_of(style: str) -> Format:
    """Read a format code (ECMA-376, part 1, 18.8.31). Its first section is for numbers above 0."""
    section = found[0] if (found := _FIRST_SECTION.match(style)) else style
    bare = re.sub("general|am/pm|a/p", "", _DECORATION.sub("", section).lower())
    if not re.search("[0#?]", re.sub(r"(?<=[s\]])[.,]0+", "", bare)):
        if re.search("[dy]|mmm", bare):
            return Format("days" if "h" in bare and not re.search("y|mmm", bare) else "date")
        if "h" in bare:
            return Format("h:mm:ss" if "s" in bare else "h:mm")
        if re.search(r"m\]?[: ]*s|\[[ms]+\]", bare):
            return Format("mm:ss")
    if "%" in bare:
        return Format("percent")
    shown = "".join("".join(parts) for parts in _SHOWN.findall(section)).strip(" ()-")
    if _SCALED.search(bare) or _CONDITION.search(section):  # its word is not for the stored number
        shown = "".join(re.findall(r"[$€£¥]|EUR|USD|GBP|CHF", shown))
    return Format("number", shown, len(bare) if re.fullmatch("0+", bare) else 0, _mask(section))


def _mask(section: str) -> tuple[str, ...]:
    """Empty unless the format shows a code: with text between its digits, or joined on to them."""
    if not re.fullmatch(f"(?:{_MASK_PART.pattern})+", section):
        return ()
    texts = [""]
    for quoted, escaped, bare in _MASK_PART.findall(section):
        texts = [*texts, ""] if bare == "0" else [*texts[:-1], texts[-1] + quoted + escaped + bare]
    if len(texts) < 2 or (numbers.parse(f"{texts[0]}1") and texts[0]):  # a currency, or a sign
        return ()
    padded = len(texts) > 3
    joined = texts[0][-1:].strip() or (padded and (texts[0] or texts[-1][:1].strip()))
    return tuple(texts) if joined or any(text.strip() for text in texts[1:-1]) else ()


def number_cell(value: float, shown: Format, from_1904: bool = False) -> Cell:
    """A workbook's number as a cell: a figure, a date or a time, as its format shows it."""
    if shown.kind == "number" or not 0 <= value < _LAST_DAY:
        return _plain_number(value, shown) if math.isfinite(value) else str(value)
    if shown.kind == "percent":
        return f"{cell_text(round(value * 100, 10))}%"
    seconds = round(value * 86_400, 3)
    if (shown.kind == "date" and value >= 1) or (shown.kind == "days" and value > _DAYS_IN_YEAR):
        return to_cell(_EPOCHS[from_1904] + dt.timedelta(seconds=round(seconds)))
    if shown.kind == "mm:ss":
        return f"{seconds // 60:.0f} min {seconds % 60:g} s"
    return clock_text(seconds).removesuffix(":00" if shown.kind == "h:mm" else "")


def _plain_number(value: float, shown: Format) -> Cell:
    if shown.mask and value.is_integer() and value >= 0:
        first, *after = shown.mask
        digits = f"{int(value):0{len(after)}d}"
        spare = len(digits) - len(after)
        return first + digits[:spare] + "".join(map(str.__add__, digits[spare:], after))
    if shown.zeros > 1 and value.is_integer():  # a code shown with leading zeros
        return f"{int(value):0{shown.zeros}d}"
    if not (mark := shown.mark or (WHOLE if shown.zeros == 1 and 0 < value < 1 else "")):
        return value
    marked = Marked(value)
    marked.mark = mark
    return marked


def iso_cell(text: str) -> Cell:
    """Read a date or a time that is saved as text.

    Strict workbooks save a date or a time as ISO 8601 text. A time may carry the day zero.
    """
    text = re.sub(r"^1899-12-3[01]T|^T|(\.0+)?Z?$", "", text).replace("T", " ", text[:1].isdigit())
    return text.removesuffix(" 00:00:00")


def clock_text(seconds: float) -> str:
    """Write seconds as hours, minutes and seconds."""
    minutes, rest = divmod(round(seconds, 3), 60)
    return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{rest:06.3f}".removesuffix(".000")


def to_cell(value: object) -> Cell:
    """Make a cell of any Python value, as in a DataFrame."""
    if value is None:
        return ""
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    if isinstance(value, dt.timedelta):
        days, seconds = divmod(value.total_seconds(), 86_400)
        return f"{days:.0f} days {clock_text(seconds)}" if days else clock_text(seconds)
    if isinstance(value, dt.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, bool) or not isinstance(value, Real):
        return str(value).strip()
    if (isinstance(value, int) and abs(value) >= 10**15) or not math.isfinite(value):
        return str(value)  # a long code would lose digits as a float
    return float(value)
