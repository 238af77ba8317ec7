"""From a header such as 'Demand (cases/week)' to a field and its unit."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from elsp.tables.fields import CALENDAR_DAY, CLOCK, MONEY, PERCENT, SPECS, UNKNOWN_UNIT, Field
from elsp.tables.numbers import CURRENCY_CODES
from elsp.tables.table import Column


def _synonyms(**groups: str) -> dict[str, str]:
    return {word: meaning for meaning, words in groups.items() for word in words.split()}


TIME_WORDS = _synonyms(
    second="s sec secs second seconds sek",
    minute="min mins minute minutes minuten",
    hour="h hr hrs hour hours std stunde stunden heure hora",
    day="d day days workday workdays tag tage jour jours dia dias",
    week="w wk wks week weeks woche wochen semaine semana",
    month="mo mon mth month months monat mois mes",
    year="y yr yrs year years annum jahr ano",
)
_ADJECTIVES = _synonyms(
    hour="hourly", day="daily", week="weekly", month="monthly", year="yearly annual pa"
)
_QUANTITIES = _synonyms(
    units="unit units item items qty quantity",
    pieces="pc pcs piece pieces ea each part parts stk stuck",
    cases="case cases cs",
    pallets="pallet pallets plt",
    boxes="box boxes",
    bottles="bottle bottles",
    cartons="carton cartons ctn",
    cans="can cans",
    bags="bag bags",
    packs="pack packs",
    kg="kg kgs kilo kilos kilogram kilograms",
    tonnes="t tonne tonnes",
    tons="ton tons",
    lb="lb lbs",
    litres="l litre litres liter liters ltr",
    metres="m metre metres meter meters",
)
_PER = {"/", "per", "pro", "par", "por"}
_FILLERS = {"in", "of", "a", "i", "the", "working", "work", "calendar"}
_FILLERS |= {"avg", "average", "mean", "std", "standard", "nominal"}
_MULTIPLES = {"k", "thousand", "thousands", "million", "millions", "dozen", "hundred", "mio", "x"}
_NO_TIME = re.compile(r"(per|/) ?(period|unit time|unit of time|time unit|time)\b|\(periods?\)")
_CLOCK = re.compile(r"\[?\bh{1,2}\]?:mm(:ss)?\b")
_TOKEN = re.compile(r"[^\W\d_]+|\d+|[/%()\[\]$€£¥₹₩₽₺₪฿₫]")
_SPELLINGS = [
    (re.compile(pattern), plain)
    for pattern, plain in (
        (r"[_\s]+", " "),
        (r"\bset[- ]up", "setup"),
        (r"\bchange[- ]over", "changeover"),
        (r"\bc/o\b", "co"),
        (r"\bcosts\b", "cost"),
        (r"\bp\.a\b", "pa"),
        (r"['’]", ""),
        (r"^([dpash])i\b", r"\1"),
        (r"\b(dollars?)\b", "$"),
        (r"\b(euros?)\b", "€"),
    )
]


def _plain(header: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID\b)", " ", header[:300])
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    text = "".join(c for c in letters if not unicodedata.combining(c)).strip()
    for pattern, plain in _SPELLINGS:
        text = pattern.sub(plain, text)
    return text


def same_header(one: str, other: str) -> bool:
    return _plain(one) == _plain(other)


def _is_currency(token: str) -> bool:
    return token in CURRENCY_CODES or unicodedata.category(token[0]) == "Sc"


def _is_unit_word(token: str) -> bool:
    vocabularies = (TIME_WORDS, _ADJECTIVES, _QUANTITIES, _PER, _FILLERS, _MULTIPLES, ("%",))
    return any(token in words for words in vocabularies) or _is_currency(token)


def _split(header: str) -> tuple[list[str], list[str]]:
    """The words outside brackets, and those inside."""
    parts: tuple[list[str], list[str]] = ([], [])
    depth = 0
    for token in _TOKEN.findall(_NO_TIME.sub("", _CLOCK.sub("", _plain(header)))):
        if token in "([":
            depth += 1
        elif token in ")]":
            depth = max(0, depth - 1)
        else:
            parts[depth > 0].append(token)
    return parts


@dataclass(frozen=True)
class _Name:
    words: list[str]
    field: Field
    weak: bool

    def rest_of(self, words: list[str]) -> list[str] | None:
        for at in range(len(words)):
            if words[at : at + len(self.words)] == self.words:
                return words[:at] + words[at + len(self.words) :]
        return None


_NAMES = sorted(
    (
        _Name(name.split(), field, weak)
        for field, spec in SPECS.items()
        for names, weak in ((spec.names, False), (spec.symbol, False), (spec.weak_names, True))
        for name in filter(None, names.split(", "))
    ),
    key=lambda name: (-len(name.words), name.weak),
)


@lru_cache(maxsize=4096)
def recognise(header: str) -> tuple[Field | None, bool]:
    """The field that a header names, and whether that name is only a weak sign of it."""
    outside, inside = _split(header)
    for name in _NAMES:
        rest = name.rest_of(outside)
        if rest is None or not all(map(_is_unit_word, rest)):
            continue
        is_symbol = len(name.words[0]) == 1
        if (name.field == "product" and rest) or (is_symbol and outside[0] != name.words[0]):
            continue
        unit = rest + inside
        if name.field == "production_rate" and _time_over_quantity(unit):
            return "time_per_piece", name.weak
        if name.field == "setup_time" and any(map(_is_currency, unit)):
            return "setup_cost", name.weak
        return name.field, name.weak
    if any(word in _QUANTITIES for word in outside) and all(map(_is_unit_word, outside)):
        if _time_over_quantity(outside):  # "Minutes per piece"
            return "time_per_piece", True
        if "hour" in map(TIME_WORDS.get, outside):  # "Cases per hour"
            return "production_rate", True
    return None, False


def _time_over_quantity(words: list[str]) -> bool:
    per = next((at for at, word in enumerate(words) if word in _PER), 0)
    return any(word in TIME_WORDS for word in words[:per])


def is_unit(text: str) -> bool:
    """Whether a cell holds only a unit, as in a second header row."""
    outside, inside = _split(text)
    return all(map(_is_unit_word, outside + inside))


def column_for(header: str, field: Field | None, letter: str = "") -> Column:
    """The column, with the unit that its header gives when it is read as this field."""
    if field is None or field == "product":
        return Column(header, field, letter=letter)
    outside, inside = _split(header)
    rests = (name.rest_of(outside) for name in _NAMES if name.field == field)
    rest = next((found for found in rests if found is not None), outside)
    if inside == [SPECS[field].symbol] and field != "setup_time":
        inside = []
    # Outside brackets only known words count. After 'per' any word does: it may be 'shift'.
    words = [
        word
        for before, word in zip(["", *rest], rest, strict=False)
        if _is_unit_word(word) or before in _PER
    ]
    unit, quantity, currency = _read_unit(field, words + inside)
    if _CLOCK.search(_plain(header)):
        unit = CLOCK
    if unit and unit not in SPECS[field].units:
        unit = UNKNOWN_UNIT
    return Column(header, field, unit, quantity, currency, letter)


def _read_unit(field: Field, words: list[str]) -> tuple[str, str, str]:
    times, quantities, currency = set(), set(), ""
    odd = False
    for word in words:
        if word in _FILLERS and not (word == "std" and words[-1] == word and field not in MONEY):
            continue
        if word in _PER or word in ("setup", "changeover", "run", "batch", "lot", "top", "speed"):
            continue
        if word in TIME_WORDS or word in _ADJECTIVES:
            times.add(TIME_WORDS.get(word) or _ADJECTIVES[word])
        elif _is_currency(word):
            currency = word.upper()
        elif word == "%":
            return PERCENT, "", ""
        elif word in _MULTIPLES or word.isdigit() or word in ("shift", "shifts", "quarter"):
            odd = True
        else:
            quantities.add(_QUANTITIES.get(word, word if word.endswith("s") else f"{word}s"))
    quantities.discard("units")
    counted = field not in ("setup_time", "setup_cost", "max_cover", "today_every")
    flow = "per hour" in SPECS[field].units
    # "Demand per fortnight": an unknown word where the time should be.
    timeless = flow and not times and field != "holding_cost" and any(w in _PER for w in words)
    upside_down = flow and field != "holding_cost" and bool(times) and _time_over_quantity(words)
    wrong_kind = currency and field not in MONEY
    working_age = field in ("max_cover", "today_every") and {"working", "work"} & set(words)
    if odd or timeless or upside_down or wrong_kind or working_age:
        return UNKNOWN_UNIT, "", ""
    if len(times) > 1 or len(quantities) > counted:
        return UNKNOWN_UNIT, "", ""
    time = next(iter(times), "")
    unit = (f"per {time}" if flow else f"{time}s") if time else ""
    if unit == "per day" and "calendar" in words and field != "holding_cost":
        unit = CALENDAR_DAY
    return unit, next(iter(quantities), ""), currency
