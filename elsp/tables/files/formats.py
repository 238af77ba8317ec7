"""A workbook's value as a cell: its number, or the text that its format shows."""

import datetime as dt
import math
import re
from dataclasses import dataclass
from functools import lru_cache
from numbers import Real
from typing import Literal

from elsp.tables.table import Cell, cell_text

UNSAVED_FORMULA = "(formula with no saved value)"
# Quoted and escaped text, padding such as _%, and colours, conditions and locales in brackets.
_DECORATION = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]', re.IGNORECASE)
_SHOWN = re.compile(r'[_*].|"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|([$€£¥])')
_EPOCHS = {False: dt.datetime(1899, 12, 30), True: dt.datetime(1904, 1, 1)}
_LAST_DAY = 2_900_000  # near the year 9999


@dataclass(frozen=True)
class Format:
    """`mark` is the currency or word beside the number, and `zeros` the width of a code."""

    kind: Literal["number", "percent", "date", "h:mm", "h:mm:ss", "mm:ss"] = "number"
    mark: str = ""
    zeros: int = 0


@lru_cache(maxsize=1024)
def format_of(style: str) -> Format:
    bare = _DECORATION.sub("", style).split(";")[0].lower().replace("general", "")
    bare = re.sub("am/pm|a/p", "", bare)
    if re.search("[dy]|mmm", bare) and not re.search("[0#]", bare):
        return Format("date")
    if "h" in bare and "#" not in bare:
        return Format("h:mm:ss" if "s" in bare else "h:mm")
    if re.search(r"m\]?:s|\[[ms]+\]", bare):
        return Format("mm:ss")
    if "%" in bare:
        return Format("percent")
    shown = "".join("".join(parts) for parts in _SHOWN.findall(style.split(";")[0]))
    return Format("number", shown.strip(" ()-"), len(bare) if re.fullmatch("00+", bare) else 0)


def number_cell(value: float, shown: Format, from_1904: bool = False) -> Cell:
    if shown.kind == "number" or not 0 <= value < _LAST_DAY:
        if shown.zeros and value.is_integer():  # a code shown with leading zeros
            return f"{int(value):0{shown.zeros}d}"
        return value if math.isfinite(value) else str(value)
    if shown.kind == "percent":
        return f"{cell_text(round(value * 100, 2))}%"
    seconds = round(value * 86_400, 3)
    if shown.kind == "date":
        return to_cell(_EPOCHS[from_1904] + dt.timedelta(seconds=round(seconds)))
    if shown.kind == "mm:ss":
        return f"{seconds // 60:.0f} min {seconds % 60:g} s"
    return _clock(seconds).removesuffix(":00" if shown.kind == "h:mm" else "")


def _clock(total: float) -> str:
    minutes, seconds = divmod(total, 60)
    return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")


def to_cell(value: object) -> Cell:
    """From any Python value, as in a DataFrame."""
    if value is None:
        return ""
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    if isinstance(value, dt.timedelta):
        return _clock(round(value.total_seconds(), 3))
    if isinstance(value, dt.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, bool) or not isinstance(value, Real):
        return str(value).strip()
    if (isinstance(value, int) and abs(value) >= 10**15) or not math.isfinite(value):
        return str(value)  # a long code would lose digits as a float
    return float(value)
