"""From a header such as 'Demand (cases/week)' to a field and its unit."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from elsp.model.attributes import ATTRIBUTES, Field, kinds
from elsp.tables import vocabulary
from elsp.tables.table import Column
from elsp.tables.vocabulary import PER, QUANTITIES, TIME_WORDS, is_unit_word, plain, split

_UNIT_COLUMN = re.compile(r"(.*?)\W*\b(uom|units?|unit of measure)\W*")
# What a name counts, where its words do not end in 'per something'.
_IMPLIED = dict.fromkeys(("batch time", "batch duration", "lot time", "time per lot"), "batches")
_IMPLIED |= {"time per run": "batches", "piece time": "pieces"}


def same_header(one: str, other: str) -> bool:
    """Whether two headers are the same but for case, accents and spelling."""
    return plain(one) == plain(other)


@dataclass(frozen=True)
class _Name:
    words: list[str]
    field: Field
    weak: bool

    def rest_of(self, words: list[str]) -> list[str] | None:
        if "per" in self.words:
            words = ["per" if word == "/" else word for word in words]
        if self.words[0] in words:
            for at in range(len(words)):
                if words[at : at + len(self.words)] == self.words:
                    return words[:at] + words[at + len(self.words) :]
        return None

    @property
    def quantity(self) -> str:
        """As in 'Time per batch' and 'Cost per case'."""
        per_one = ATTRIBUTES[self.field].kind.quantity < 0 and self.words[-2:-1] == ["per"]
        if per_one and self.words != ["cost", "per", "unit"] and self.words[-1] in QUANTITIES:
            return QUANTITIES[self.words[-1]]
        return _IMPLIED.get(" ".join(self.words), "")


_NAMES = sorted(
    (
        _Name(name.split(), field, weak)
        for field, spec in ATTRIBUTES.items()
        for names, weak in ((spec.names, False), (spec.symbol, False), (spec.weak_names, True))
        for name in filter(None, names.split(", "))
    ),
    key=lambda name: (-len(name.words), name.weak),
)


@lru_cache(maxsize=8192)
def recognise(header: str) -> tuple[Field | None, bool]:
    """The field that a header names, and whether that name is only a weak sign of it."""
    outside, inside = split(header)
    if (pack := _pack(outside)) and len(outside) == 3:
        return "pallet_size" if pack[1] == "pallets" else "pack_size", False
    for name in _NAMES:
        rest = name.rest_of(outside)
        if name.field == "alt_machine" and rest and rest[0].isdecimal():  # 'Alt machine 2'
            rest = rest[1:]
        if rest is None or not all(map(is_unit_word, rest)):
            continue
        is_symbol = len(name.words[0]) == 1 and len(name.words) == 1
        is_label = ATTRIBUTES[name.field].kind in kinds.WORDED
        if (is_label and rest) or (is_symbol and outside[0] != name.words[0]):
            continue
        unit = rest + inside
        if name.field in ("scrap_rate", "yield_rate") and not all(map(_may_be_a_share, unit)):
            continue  # 'Scrap (kg)' and 'Scrap qty' are amounts
        if name.field == "production_rate" and vocabulary.time_over_quantity(unit):
            return "time_per_piece", name.weak
        if name.words[0] == "per" and any(word in TIME_WORDS for word in unit):
            return "time_per_piece", True  # "Minutes per batch"
        if name.field == "setup_time" and any(map(vocabulary.is_currency, unit)):
            return "setup_cost", name.weak
        if name.words in (["qty"], ["quantity"]) and _per_short_time(unit):
            return "production_rate", True
        return name.field, name.weak
    if any(word in QUANTITIES for word in outside) and all(map(is_unit_word, outside)):
        if vocabulary.time_over_quantity(outside):  # "Minutes per piece"
            return "time_per_piece", True
        if _per_short_time(outside):  # "Cases per hour"
            return "production_rate", True
    return ("pack_size", False) if outside == ["pack", "size"] and _pack(inside) else (None, False)


def _may_be_a_share(word: str) -> bool:
    amount = word in QUANTITIES or word in TIME_WORDS or word in ("qty", "quantity")
    return not (amount or vocabulary.is_currency(word))


def _per_short_time(words: list[str]) -> bool:
    times = set(map(TIME_WORDS.get, words))
    return "hour" in times or ("minute" in times and bool(PER & set(words)))


def _pack(words: list[str]) -> tuple[str, str] | None:
    """'Bottles per case' as its two quantities."""
    for small, per, large in zip(words, words[1:], words[2:], strict=False):
        counted = small in QUANTITIES or small in ("qty", "quantity")
        if counted and per in PER and QUANTITIES.get(large) not in (None, "cycles", "batches"):
            return QUANTITIES.get(small, ""), QUANTITIES[large]
    return None


def unit_column(header: str) -> str | None:
    """For a header such as 'Speed UoM', the field whose units it would hold; '' for every field."""
    match = _UNIT_COLUMN.fullmatch(plain(header))
    if recognise(header)[0] == "unit_of_measure" or (match and not match[1]):
        return ""
    return (match and recognise(match[1])[0]) or None


def column_for(header: str, field: Field | None, letter: str = "") -> Column:
    """The column, with the unit that its header gives when it is read as this field."""
    if field == "unit_of_measure":
        return Column(header, field, letter=letter, per=unit_column(header) or "")
    if field is None or ATTRIBUTES[field].kind is kinds.TEXT:
        return Column(header, field, letter=letter)
    outside, inside = split(header)
    pack = _pack(outside + inside)
    if field == "pack_size" or (field == "pallet_size" and pack):
        small, large = pack or ("", "cases")
        small = small or ("units" if field == "pack_size" else "")
        return Column(header, field, quantity=small, letter=letter, per=large)
    if field == "scrap_rate":
        return Column(header, field, vocabulary.unit_of(header, kinds.LOSS).time, letter=letter)
    if field == "machine_speed":
        own = column_for(header, "production_rate", letter)
        return replace(own, field=field, per=re.sub(r"\s*[(\[].*", "", header))
    named = ((name, name.rest_of(outside)) for name in _NAMES if name.field == field)
    name, rest = next(((n, r) for n, r in named if r is not None), (None, outside))
    if inside == [ATTRIBUTES[field].symbol] and field != "setup_time":
        inside = []
    # Outside brackets only known words count. After 'per' any word does: it may be 'shift'.
    words = [
        word
        for before, word in zip(["", *rest], rest, strict=False)
        if is_unit_word(word) or before in PER
    ]
    unit = vocabulary.read_unit(ATTRIBUTES[field].kind, words + inside, vocabulary.clock_in(header))
    if field == "safety_stock" and unit.time == "days" and "cover" in outside + inside:
        unit = unit._replace(time="calendar days")
    quantity = unit.quantity or (name.quantity if name else "")
    return Column(header, field, unit.time, quantity, unit.currency, letter)
