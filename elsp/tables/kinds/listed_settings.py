"""Settings that a workbook lists by name, as in 'Carrying rate | 22%', for a line or by machine."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from elsp.model.attributes import SETTINGS, kinds
from elsp.model.calendar import read_pattern
from elsp.model.errors import InputError
from elsp.model.units import shorten
from elsp.tables import numbers, vocabulary
from elsp.tables.attachments import Offer
from elsp.tables.files.sheet import Sheet
from elsp.tables.kinds.machines import machine_named
from elsp.tables.labels import Labels
from elsp.tables.sheets.block import Block
from elsp.tables.table import SEVERAL, cell_text, is_blank
from elsp.tables.vocabulary.words import CLEAN

_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_DAY = rf"(?:{'|'.join(_WEEKDAYS)})[a-z]*"
_TIME = r"(\d\d?:\d\d)"
_WEEKLY = re.compile(rf"({_DAY}(?: ?[-–,] ?{_DAY})*) {_TIME} ?[-–] ?{_TIME}", re.IGNORECASE)
_ROUND_THE_CLOCK = re.compile(rf"({_DAY}) {_TIME} ?(?:[-–]|to) ?({_DAY}) \2", re.IGNORECASE)
_CREWS = re.compile(r"\b([2-4]) ?[x×] ?(\d\d?)\b")  # as in 3x8
_STOCK = r"(stock|inventory) value|value of (stock|inventory)|working capital"
_TRADES = r"setter|fitter|technician|mechanic|maintenance|tool|warehouse|office|\blab\b|\bq[ac]\b"
_MOST = r"\b(max\w*|limit|cap|ceiling|budget)\b"
_NAMES = {
    # A trade's own shifts, such as the setters', are not the line's.
    "shifts": rf"^(?!.*({_TRADES}|{CLEAN})).*(shift|working (time|hours)|opening)",
    "stops": rf"^(?!.*{CLEAN}).*(stop|maintenance|\bpm\b)",
    "cleans": CLEAN,
    "clean_after": rf"\b(between|before|without)\b.*{CLEAN}|{CLEAN} (after|every|interval)",
    "clean_time": rf"^(?!.*\b(between|before|without|weekly)\b).*"
    rf"({CLEAN} (duration|time|takes|length)|(duration|time) (of|for|per) (a )?{CLEAN})",
    "hours_per_week": r"(hours|hrs|\bh) ?(per|a|/) ?w(ee)?k|weekly (working )?hours",
    "days_per_week": r"days ?(per|a|/) ?w(ee)?k",
    "efficiency": r"efficiency|\boee\b",
    "carrying_rate": r"(carrying|holding)( cost)? (rate|%)|carrying cost|cost of capital",
    "service_level": r"service level",
    "max_load": r"max\w* (load|utili[sz]ation)",
    "max_pallets": rf"^(?!.*(cost|rate|rent|price|\bper\b|/))(?=.*pallet)(.*({_MOST}|warehouse|"
    r"storage|capacity|pallet (places|positions|spaces|locations|slots)))",
    "max_stock_value": rf"^(?=.*({_STOCK}|(stock|inventory) budget)).*{_MOST}",
    "running_cost": r"(crew|labou?r|running|line) (cost|rate).*(/ ?h|per h|an hour|hourly)",
    "changeover_hour_cost": r"(crew|labou?r|line|changeover) (cost|rate).*(/ ?h|per h|an hour)",
}
_SCALED = re.compile(r"\b(k|m|mio|thousands?|millions?|000s?|[kmt](eur|usd|gbp))\b")
_HEADINGS = re.compile(r"values?|wert|amount")


class _Entry(NamedTuple):
    """`unit` is what stands beside the value: a third cell, or a sign in its number format."""

    name: str
    value: str
    machine: str = ""
    unit: str = ""


class ListedSettings:
    """Gathers the settings that are offered, and the words of those that are `unused`."""

    def __init__(self, machines: Labels) -> None:
        # With one machine, its settings are the plant's.
        self.machines = machines if len(machines) > 1 else Labels(())
        self.offers: list[Offer] = []
        self.unused: list[str] = []

    def take_from_table(self, block: Block) -> None:
        """From the titles above the product table, and its columns that go by machine."""
        titles = replace(block.sheet, rows=block.sheet.rows[: block.header_row or 0])
        self.offers += _in_rows(titles, self.machines).offers
        self.offers += _in_columns(block, self.machines).offers

    def take_from_sheet(self, block: Block, joined: bool) -> bool:
        """Whether it had any. A sheet that was `joined` has its other columns used elsewhere."""
        if "product" in block.fields:
            return False
        found = _in_columns(block, self.machines)
        if not (found.offers or joined):
            found = _in_rows(block.sheet, self.machines)
        self.offers += found.offers
        self.unused += found.unused if found.offers and not joined else []
        return bool(found.offers)


class _Found(NamedTuple):
    offers: list[Offer]
    unused: list[str]


def _in_rows(sheet: Sheet, machines: Labels) -> _Found:
    """From a name in each row, beside one value or a value for each machine."""
    return _listed(_row_entries(sheet, machines), sheet.title)


def _in_columns(block: Block, machines: Labels) -> _Found:
    """From a table with a column of machines, and a column for each setting."""
    first = (c for c in block.cells(0) if machines.find(c)) if block.columns else iter(())
    side = block.index("machine") if "machine" in block.fields else 0 if any(first) else None
    entries = []
    for at, column in enumerate(block.columns if side is not None else ()):
        if column.field or at == side:
            continue
        values: dict[str, set[str]] = {}
        for row in block.rows:
            if (machine := machines.find(row[side or 0])) and not is_blank(row[at]):
                values.setdefault(machine, set()).add(cell_text(row[at]))
        if all(len(own) == 1 for own in values.values()):
            entries += [_Entry(column.header, own.pop(), name) for name, own in values.items()]
    return _listed(entries, block.sheet.title)


def _row_entries(sheet: Sheet, machines: Labels) -> Iterator[_Entry]:
    section, columns = machine_named(sheet.name, machines.names), dict[int, str]()
    for row in sheet.top_rows():
        cells = {at: cell_text(c) for at, c in enumerate(sheet.rows[row]) if not is_blank(c)}
        named = {at: name for at, cell in cells.items() if (name := machines.find(cell))}
        texts = [cell for at, cell in cells.items() if at not in named]
        if len(cells) == 1:
            section = machine_named(cells[min(cells)], machines.names) or section
        elif len(texts) < 2 and len(named) > 1:
            columns = named
        elif len(texts) < 2:  # as in 'Line | L1'
            section = next(iter(named.values())) if min(named) > min(cells) else section
        elif own := [at for at in columns if at in cells]:
            yield from (_Entry(texts[0], cells[at], columns[at]) for at in own)
        elif len(texts) <= 3 and not _HEADINGS.fullmatch(texts[1].lower()):
            machine = next(iter(named.values()), machine_named(texts[0], machines.names))
            at = next(at for at, cell in cells.items() if cell == texts[1])
            unit = " ".join([*texts[2:], sheet.mark(row, at)])
            yield _Entry(texts[0], texts[1], machine or section, unit)


def _listed(entries: Iterable[_Entry], title: str) -> _Found:
    listed = _Found([], [])
    for entry in entries:
        typed = numbers.parse(entry.value)
        name = vocabulary.plain(f"{entry.name} {entry.unit} {typed.suffix if typed else ''}")
        offers = [
            Offer(setting, text, f"'{entry.name}' in '{title}'", entry.machine)
            for setting, pattern in _NAMES.items()
            if re.search(pattern, name) and (text := _value(setting, entry.value, name))
        ]
        listed.offers.extend(offers)
        if not offers:
            listed.unused.append(f"{shorten(entry.name, 40)} ({shorten(entry.value, 20)})")
    return listed


def own_offers(sheet: Sheet) -> tuple[Offer, ...]:
    """Read the Settings sheet of a workbook that elsp wrote, with a column for each machine."""
    names = {setting.label: name for name, setting in SETTINGS.items()}
    rows = [list(map(cell_text, sheet.rows[row])) for row in sheet.filled_rows()]
    machines = rows[0][1:] if rows and len(rows[0]) > 2 else [""]
    return tuple(
        Offer(names[label], text, f"'{label}' in '{sheet.title}'", machine)
        for label, *texts in rows
        for machine, text in zip(machines, texts, strict=False)
        if label in names and text and not (machine and names[label] == "line")
    )


def _value(setting: str, text: str, name: str) -> str:
    """As it would be typed for this setting, or empty if it is no value for it."""
    if setting in ("shifts", "stops", "cleans"):
        return SEVERAL.join(_weekly_times(text, name)) or _as_typed(text)
    typed = numbers.parse(text)
    if SETTINGS[setting].kind is kinds.DURATION:
        times = [word for word in vocabulary.all_words(name) if word in vocabulary.TIME_WORDS]
        if typed and not typed.suffix and times:
            return f"{text} {vocabulary.TIME_WORDS[times[-1]]}s"
        return text if typed or numbers.clock_hours(text) or numbers.spelled_hours(text) else ""
    if not typed or not vocabulary.is_unit(typed.suffix) or _SCALED.search(name):
        return ""
    if "%" in name and "%" not in text and not text.startswith("0."):
        return f"{text}%"
    words = [word for part in vocabulary.split(name) for word in part]
    currency = next(filter(vocabulary.is_currency, words), "").upper()
    unsaid = SETTINGS[setting].kind.money and not (typed.currency or typed.suffix)
    return f"{text} {currency}".strip() if unsaid else text


def _as_typed(text: str) -> str:
    """Whatever the setting itself accepts, less any count of the crews."""
    text = re.sub(rf"\(?{_CREWS.pattern}\)?[,:]?", "", text).strip(" ,")
    try:
        return text if read_pattern(text) else ""
    except InputError:
        return ""


def _weekly_times(text: str, name: str) -> list[str]:
    """The times that stand among other words, or that are cut into shifts by a count of crews."""
    crews = _CREWS.search(f"{text} {name}")
    if not crews and _as_typed(text):
        return []
    spans: Sequence[tuple[str, ...]] = _WEEKLY.findall(text)
    if whole := _ROUND_THE_CLOCK.search(text):
        last = _WEEKDAYS[_WEEKDAYS.index(whole[3][:3].lower()) - 1]
        spans = [(f"{whole[1][:3].title()}-{last.title()}", whole[2], whole[2])]
    return [
        f"{days} {times}"
        for days, start, end in spans
        for times in _by_crew(start, end, *map(int, crews.groups() if crews else (1, 0)))
    ]


def _by_crew(start: str, end: str, crews: int, hours: int) -> list[str]:
    """'06:00-22:00' as two shifts, if it is said to be 2x8 and both begin on the same day."""
    day = 24 * 60
    first, last = (round(60 * (numbers.clock_hours(time) or 0)) for time in (start, end))
    edges = [first + crew * hours * 60 for crew in range(crews + 1)]
    if crews * hours * 60 != ((last - first) % day or day) or edges[-2] >= day:
        return [f"{start}-{end}"]
    clocks = [f"{edge % day // 60:02d}:{edge % 60:02d}" for edge in edges]
    return [f"{begins}-{ends}" for begins, ends in pairwise(clocks)]
