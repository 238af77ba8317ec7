"""Settings of the line that a workbook lists by name, as in 'Carrying rate | 22%'."""

import re
from itertools import islice

from elsp.tables import numbers, vocabulary
from elsp.tables.attachments import Offer
from elsp.tables.files.sheet import Sheet
from elsp.tables.reading.plant import LABELS
from elsp.tables.table import cell_text, is_blank

_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_DAY = rf"({'|'.join(_WEEKDAYS)})[a-z]*"
_TIME = r"(\d\d?:\d\d)"
_WEEKLY = re.compile(rf"{_DAY}(?: ?[-–,] ?{_DAY})* {_TIME} ?[-–] ?{_TIME}", re.IGNORECASE)
_ROUND_THE_CLOCK = re.compile(rf"{_DAY} {_TIME} ?(?:[-–]|to) ?{_DAY} \2", re.IGNORECASE)
_NAMES = {
    "shifts": r"shift|working (time|hours)|opening",
    "stops": r"stop|cip|clean|maintenance|\bpm\b",
    "hours_per_week": r"hours ?(per|a|/) ?w(ee)?k|weekly (working )?hours",
    "days_per_week": r"days ?(per|a|/) ?w(ee)?k",
    "efficiency": r"efficiency|\boee\b",
    "carrying_rate": r"(carrying|holding)( cost)? (rate|%)|carrying cost|cost of capital",
    "service_level": r"service level",
    "max_load": r"max\w* (load|utili[sz]ation)",
    "running_cost": r"(crew|labou?r|running|line) (cost|rate).*(/ ?h|per h|an hour|hourly)",
    "changeover_hour_cost": r"(crew|labou?r|line|changeover) (cost|rate).*(/ ?h|per h|an hour)",
}
_WITHIN = 60  # filled rows from the top


def find_offers(sheet: Sheet) -> list[Offer]:
    offers = []
    for row in islice(sheet.filled_rows(), _WITHIN):
        cells = [cell_text(cell) for cell in sheet.rows[row] if not is_blank(cell)]
        if not 2 <= len(cells) <= 3:
            continue
        name = vocabulary.plain(" ".join(cells[::2]))  # a third cell may hold its unit
        for setting, pattern in _NAMES.items():
            if re.search(pattern, name) and (text := _value(setting, cells[1], name)):
                offers.append(Offer(setting, text, f"'{cells[0]}' in '{sheet.title}'"))
    return offers


def own_offers(sheet: Sheet) -> tuple[Offer, ...]:
    """From the Settings sheet of a workbook that elsp wrote, where each is under its own label."""
    names = {label: name for name, label in LABELS.items()}
    rows = ([cell_text(sheet.cell(row, at)) for at in (0, 1)] for row in sheet.filled_rows())
    return tuple(
        Offer(names[label], text, f"'{label}' in '{sheet.title}'")
        for label, text in rows
        if label in names
    )


def _value(setting: str, text: str, name: str) -> str:
    if setting not in ("shifts", "stops"):
        sign = "%" * ("%" in name and "%" not in text and not text.startswith("0."))
        return text + sign if numbers.is_figure(text) and ":" not in text else ""
    if whole := _ROUND_THE_CLOCK.search(text):
        last = _WEEKDAYS[_WEEKDAYS.index(whole[3].lower()) - 1]
        return f"{whole[1].title()}-{last.title()} {whole[2]}-{whole[2]}"
    return "; ".join(found[0] for found in _WEEKLY.finditer(text))
