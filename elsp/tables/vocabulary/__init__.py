"""The one vocabulary. Here are the words of units, switches and crosses.

`headers` finds a field and its unit in a header, and `words` what else a header or a label says.
"""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from elsp.model.attributes import kinds
from elsp.model.attributes.kinds import CALENDAR_DAY, CLOCK, PERCENT, SHORT_CLOCK, Kind
from elsp.tables.fields import UNKNOWN_UNIT
from elsp.tables.numbers import CURRENCY_CODES, parse
from elsp.tables.table import Cell, cell_text, is_blank, label_key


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
# Roughly from the largest to the smallest, which is how a conversion is best asked for.
QUANTITIES = _synonyms(
    batches="batch batches",
    cycles="cycle cycles stroke strokes shot shots hit hits",
    pallets="pallet pallets plt pal palette paletten palettes palet palets",
    tonnes="t tonne tonnes",
    tons="ton tons",
    drums="drum drums",
    cases="case cases cs cse kiste kisten caja cajas caisse caisses colis casse caixa caixas",
    boxes="box boxes bx doos",
    cartons="carton cartons ctn kar kart karton kartons cartoni",
    trays="tray trays",
    rolls="roll rolls",
    bags="bag bags",
    packs="pack packs",
    hl="hl hectolitre hectolitres",
    bottles="bottle bottles btl bt bot fl flasche flaschen bouteille bouteilles botella botellas "
    "bottiglie fles flessen",
    cans="can cans",
    jars="jar jars",
    pieces="pc pcs pce piece pieces ea each part parts stk stuck st stck stuk stuks pz pza pezzi "
    "piezas szt un und uds unidades unite unites",
    units="unit units item items",
    kg="kg kgs kilo kilos kilogram kilograms",
    lb="lb lbs",
    litres="l litre litres liter liters ltr",
    metres="m metre metres meter meters",
    grams="g gram grams",
)
# A hundredth of the currency that each belongs to.
SMALL_CHANGE = {"PENCE": "£", "CENTS": ""}
_COINS = _synonyms(PENCE="pence penny gbx", CENTS="cent cents ct ¢")
_YES = "yes y true 1 x ✓ ✔ ja j oui si sí sim tak wahr vrai"
_NO = "no n false 0 nein non nee nao não nie nej falsch faux"
SWITCH_WORDS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(("", *_NO.split()), False)
SWITCH_WORDS |= dict.fromkeys(("mto", "make to order", "make-to-order"), True)
SWITCH_WORDS |= dict.fromkeys(("mts", "make to stock", "make-to-stock"), False)
_FORBIDS = {"x", "×", "✗", "no", "not allowed", "forbidden", "never", "inf", "∞"}
_NOTHING = {"n/a", "na", "n.a.", "#n/a", "none"}
PER = {"/", "per", "pro", "par", "por"}
_FILLERS = {"in", "of", "a", "i", "the", "working", "work", "calendar", "qty", "quantity"}
_FILLERS |= {"avg", "average", "mean", "std", "standard", "nominal"}
# In brackets these say nothing about the unit. Outside them they may change the meaning.
_REMARKS = set(
    "setup changeover run lot top speed demand cover supply sales stock forecast actual rated net "  # noqa: SIM905
    "gross est estimated planned target optional time at from to before after".split()
)
_MULTIPLES = {"k", "thousand", "thousands", "million", "millions", "dozen", "hundred", "mio", "x"}
_NO_TIME = re.compile(r"(per|/) ?(period|unit time|unit of time|time unit|time)\b|\(periods?\)")
_CLOCKS = {
    CLOCK: re.compile(r"\[?\bh{1,2}\]?:mm(:ss)?\b"),
    SHORT_CLOCK: re.compile(r"\[?\b(m{1,2}|min)\]?:(ss|sec)\b"),
}
_TOKEN = re.compile(r"[^\W\d_]+|\d+|[/%()\[\]$€£¥₹₩₽₺₪฿₫¢]")
# As in bpm and kgph. The first letter may also stand for whatever else the table counts.
_INITIALS = {"b": "bottles", "c": "cases", "p": "pieces", "u": "units", "s": "strokes"}
RUN_TOGETHER = re.compile(r"\b(kg|lb|[bcpustlm])p([hm])\b|\b(kg)(h)\b")
_SPELLINGS = [
    (re.compile(pattern), plain)
    for pattern, plain in (
        (r"[_\s]+", " "),
        (r"\bset[- ]?ups?\b", "setup"),
        (r"\bchange[- ]?overs?\b", "changeover"),
        (r"\bstart[- ]?up\b", "startup"),
        (r"\bc/o\b", "co"),
        (r"\bcosts\b", "cost"),
        (r"\bp\.a\b", "pa"),
        (r"['’]", ""),
        (r"^([dpash])i\b", r"\1"),
        (r"\b(dollars?)\b", "$"),
        (r"\b(euros?)\b", "€"),
        (r"\bł\b", "£"),  # as in numbers._LOOKALIKES
    )
]


class Unit(NamedTuple):
    """A unit as a header gives it: its time, its quantity and its currency."""

    time: str = ""
    quantity: str = ""
    currency: str = ""


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """A text in lower case, with no accents, and with one spelling for each word."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID\b)", " ", text[:300].replace("UoM", " uom"))
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    text = "".join(c for c in letters if not unicodedata.combining(c)).strip()
    for pattern, spelling in _SPELLINGS:
        text = pattern.sub(spelling, text)
    return text


def _apart(match: re.Match[str]) -> str:
    what, time = filter(None, match.groups())
    return f"{_INITIALS.get(what, what)} / {'hour' if time == 'h' else 'minute'}"


def all_words(text: str) -> list[str]:
    """The words of a header, outside its brackets and inside."""
    outside, inside = split(text)
    return outside + inside


def split(text: str) -> tuple[list[str], list[str]]:
    """The words outside brackets, and those inside."""
    text = RUN_TOGETHER.sub(_apart, plain(text))
    for pattern in (*_CLOCKS.values(), _NO_TIME):
        text = pattern.sub("", text)
    parts: tuple[list[str], list[str]] = ([], [])
    depth = 0
    for token in _TOKEN.findall(text):
        if token in "([":
            depth += 1
        elif token in ")]":
            depth = max(0, depth - 1)
        else:
            parts[depth > 0].append(token)
    return parts


def is_forbidden(cell: Cell) -> bool:
    """Whether a changeover table's entry forbids the changeover."""
    return isinstance(cell, str) and label_key(cell) in _FORBIDS


def has_speed(cell: Cell) -> bool:
    """A blank, a 0 or a cross says that a product cannot run. A slip is refused later."""
    typed = parse(cell)
    return typed.value(".") != 0 if typed else not _says_none(cell)


def machine_list(cell: Cell) -> list[str]:
    """The names in a cell that lists machines."""
    names = re.split("[;,|\n]| or | and | & ", cell_text(cell))
    return [name.strip() for name in names if not _says_none(name)]


def _says_none(cell: Cell) -> bool:
    return is_blank(cell) or is_forbidden(cell) or label_key(cell) in _NOTHING


def clock_in(text: str) -> str:
    """The kind of clock time that a text names, such as mm:ss. Empty if it names none."""
    return next((name for name, pattern in _CLOCKS.items() if pattern.search(plain(text))), "")


def is_currency(word: str) -> bool:
    """Whether a word or a sign names a currency."""
    return word in CURRENCY_CODES or word in _COINS or unicodedata.category(word[0]) == "Sc"


def is_unit_word(word: str) -> bool:
    """Whether a word can be part of a unit."""
    vocabularies = (TIME_WORDS, _ADJECTIVES, QUANTITIES, PER, _FILLERS, _MULTIPLES, ("%",))
    return any(word in words for words in vocabularies) or is_currency(word)


def is_unit(text: str) -> bool:
    """Whether a cell holds only a unit, as in a second header row."""
    outside, inside = split(text)
    return all(map(is_unit_word, outside + inside))


def quantity_of(word: str) -> str:
    """The one name for what a word counts. An unknown word is taken as a plural."""
    word = plain(word).strip(" .")
    return QUANTITIES.get(word) or (word if word.endswith("s") or not word else f"{word}s")


def time_over_quantity(words: list[str]) -> bool:
    """Whether a unit has a time before its 'per', as 'seconds per piece' has."""
    per = next((at for at, word in enumerate(words) if word in PER), 0)
    return any(word in TIME_WORDS for word in words[:per])


@lru_cache(maxsize=4096)
def unit_of(text: str, kind: Kind) -> Unit:
    """Read text that is all unit, such as 'cases/week'."""
    outside, inside = split(text)
    return read_unit(kind, outside + inside, clock_in(text))


def read_unit(kind: Kind, words: list[str], clock: str = "") -> Unit:
    """Its time is UNKNOWN_UNIT if the words make no unit for this kind of figure."""
    if kind in (*kinds.WORDED, kinds.NUMBER, kinds.SHARE):
        return Unit()
    if kind is kinds.LOSS:
        return _share_unit(words)
    if "%" in words:
        return Unit(PERCENT if PERCENT in kind.units else UNKNOWN_UNIT)
    times, quantities, currency, odd = _sorted_words(kind, words)
    flow, time = kind.time < 0, next(iter(times), "")
    unit = clock or (time and (f"per {time}" if flow else f"{time}s"))
    if "calendar" in words and not kind.calendar:
        unit = {"per day": CALENDAR_DAY, "days": "calendar days"}.get(unit, unit)
    if (
        odd
        or (unit and unit not in kind.units)
        or len(times) > 1
        or len(quantities) > abs(kind.quantity)
        or (currency and not kind.money)
        # "Demand per fortnight": an unknown word where the time should be.
        or (flow and not kind.money and not times and PER & set(words))
        or (flow and not kind.money and time_over_quantity(words))
        or (kind is kinds.AGE and {"working", "work", "workdays"} & set(words))
        or (not kind.time and times and quantities)
    ):
        return Unit(UNKNOWN_UNIT)
    return Unit(unit, next(iter(quantities), ""), currency)


def _share_unit(words: list[str]) -> Unit:
    if {"%", "pct", "percent", "percentage"} & set(words):
        return Unit(kinds.IN_PERCENT)
    return Unit(kinds.AS_FRACTION if kinds.AS_FRACTION in words else "")


def _sorted_words(kind: Kind, words: list[str]) -> tuple[set[str], set[str], str, bool]:
    times, quantities, currency, odd = set(), set(), "", False
    for before, word in zip(["", *words], words, strict=False):
        german_hour = word == "std" == words[-1] and not kind.money
        # 'Cost per unit' is for whatever the table counts, and a setup is always per batch.
        idiom = (kind.money and (before, word) == ("per", "unit")) or (
            not kind.quantity and word == "batch"
        )
        if word in ("lot", "run") and kind is kinds.PIECE_TIME and before in PER:
            quantities.add("batches")
        elif (word in _FILLERS and not german_hour) or word in PER or word in _REMARKS or idiom:
            continue
        elif word == "m" and kind is kinds.DURATION:
            times.add("minute")
        elif word in TIME_WORDS or word in _ADJECTIVES:
            times.add(TIME_WORDS.get(word) or _ADJECTIVES[word])
        elif is_currency(word) or (word == "p" and kind.money):
            currency = "PENCE" if word == "p" else _COINS.get(word, word.upper())
        elif word in _MULTIPLES or word.isdigit() or word in ("shift", "shifts", "quarter"):
            odd = True
        else:
            quantities.add(quantity_of(word))
    if len(quantities) > 1:
        quantities.discard("units")  # "units, cases"
    return times, quantities, currency, odd
