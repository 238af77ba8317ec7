"""Weeks, months and dates as people write them."""

import datetime as dt
import re
from functools import lru_cache
from typing import Literal, NamedTuple

from elsp.tables import vocabulary
from elsp.tables.vocabulary import headers

PeriodKind = Literal["date", "day", "week", "month", "quarter", "year", "period"]
_MONTH_NAMES = (
    "jan january januar janv janvier ene enero gen gennaio januari janeiro|"
    "feb february februar fev fevr fevrier febrero febbraio februari fevereiro|"
    "mar march mrz marz mars marzo mrt maart marco|apr april avr avril abr abril aprile|"
    "may mai mayo mag maggio mei maio maj|jun june juni juin junio giu giugno junho|"
    "jul july juli juil juillet julio lug luglio julho|aug august aout ago agosto augustus augusti|"
    "sep sept september septembre septiembre settembre setembro|"
    "oct october okt oktober octobre octubre ott ottobre outubro|"
    "nov november novembre noviembre novembro|"
    "dec december dez dezember decembre dic diciembre dicembre dezembro"
)
MONTHS = {name: n for n, names in enumerate(_MONTH_NAMES.split("|"), 1) for name in names.split()}
_WORDS: dict[PeriodKind, str] = {
    "week": "w|wk|week|cw|kw|woche|kalenderwoche|ww|s|sem|semaine|semana|settimana|tydzien|vecka",
    "month": "m|mo|mth|month|monat|mois|mes|mese|maand",
    "quarter": "q|qtr|quarter|quartal",
    "day": "day",
    "period": "p|t|period|periode",
}
_NAME = rf"(?P<name>{'|'.join(MONTHS)})"
_WORD = rf"(?P<word>{'|'.join(_WORDS.values())})"
_YEAR, _ANY_YEAR = r"(?P<year>(?:19|20)\d\d)", r"(?P<year>(?:19|20)?\d\d)"
_GAP, _TIME = r"[-/., ]*", r"(?:,?[ t]\d\d?:\d\d\S*(?: [ap]m)?(?: utc| gmt| ?[-+]\d\d:?\d\d)?)?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?"
_SHAPES = [
    re.compile(shape)
    for shape in (
        rf"{_YEAR}[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?){_TIME}",
        rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d)(?:t\d{{4,6}}z?)?",
        rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_ANY_YEAR}{_TIME}",
        rf"(?P<day>\d\d?)[-/](?P<either>\d\d?)[-/]{_ANY_YEAR}{_TIME}",
        rf"{_DAY}{_GAP}{_NAME}{_GAP}{_ANY_YEAR}{_TIME}",
        rf"{_YEAR}{_GAP}{_NAME}{_GAP}{_DAY}{_TIME}",
        rf"{_NAME}{_GAP}{_DAY}[-/., ]+{_YEAR},?{_TIME}",
        rf"(?:{_YEAR}{_GAP})?{_NAME}\.?",
        rf"{_NAME}{_GAP}{_ANY_YEAR}",
        rf"(?:{_YEAR}{_GAP})?{_WORD}{_GAP}(?P<number>\d{{1,3}})",
        rf"{_WORD}{_GAP}(?P<number>\d\d?)[-/., ]+{_ANY_YEAR}",
        rf"(?:fy|cy)?{_ANY_YEAR}{_GAP}{_WORD}{_GAP}(?P<number>\d\d?)",
        rf"(?P<number>\d\d?)\. ?{_WORD}(?:{_GAP}{_YEAR})?",
        rf"(?:{_WORD} ?)?{_YEAR}[-/. ]?(?P<number>\d\d?)",
        rf"(?P<number>\d\d?)[-/.]{_YEAR}",
        rf"(?:fy ?)?{_YEAR}",
        r"(?P<number>\d{1,3})",
    )
]
_WITH_NO_YEAR = [
    re.compile(shape)
    for shape in (
        rf"{_DAY}{_GAP}{_NAME}\.?",
        rf"{_NAME}{_GAP}{_DAY}",
        r"(?P<day>\d\d?)\.(?P<month>\d\d?)\.?",
        r"(?P<day>\d\d?)[-/](?P<either>\d\d?)",
    )
]
SERIALS = range(36_526, 73_051)  # this century's dates, as a spreadsheet numbers them
# These say what they are under any header. M1 and W1 may be a machine and a warehouse.
TELLING = re.compile(rf"(wk|week|cw|kw|month|{'|'.join(MONTHS)})(?![a-z])", re.IGNORECASE)
_LEAD = re.compile(
    r"^(w/[cbe]|w[cbe]|(week|wk) (of|commencing|beginning|starting|ending|end))\b\W*"
    r"|^((mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?)\b[., ]+"
)


class Period(NamedTuple):
    """One day, week, month or quarter that a label names.

    `number` is a date's ordinal, or the week or month within `year`, which is 0 if unknown.

    For 01/02/2026, `number` takes the day first and `swapped` the month first. Either is 0 if
    that gives no date.
    """

    kind: PeriodKind
    number: int
    year: int = 0
    swapped: int | None = None


def kind_named(text: str) -> PeriodKind | None:
    """What a header such as 'Week no' or 'Order date' says that its periods are."""
    words = set(vocabulary.all_words(text))
    if words & {"date", "datum", "day", "created", "posted"} and "week" not in words:
        return "date"
    kinds = (kind for kind, names in _WORDS.items() if words & {*names.split("|")} - {*"wmqpst"})
    return next(kinds, "year" if words & {"year", "jahr", "annee", "ano", "anno", "jaar"} else None)


def ordinal(year: int, month: int, day: int) -> int:
    """A date's number of days from the year 1. 0 if there is no such date."""
    try:
        return dt.date(year, month, day).toordinal()
    except ValueError:
        return 0


@lru_cache(maxsize=8192)
def period_of(text: str, hint: PeriodKind | None = None) -> Period | None:
    """Read a label as a period. `hint` says what a bare number counts."""
    text = _LEAD.sub("", vocabulary.plain(text)).strip().removesuffix(".0")
    if re.fullmatch(r"\d{5}([.,]\d+)?", text) and int(text[:5]) in SERIALS:
        serial = dt.date(1899, 12, 30) + dt.timedelta(int(text[:5]))
        return Period("date", serial.toordinal(), serial.year) if hint else None
    match = next(filter(None, (shape.fullmatch(text) for shape in _SHAPES)), None)
    if not match:
        return None
    parts = {key: value for key, value in match.groupdict().items() if value}
    year = int(parts.get("year", 0))
    year += 2000 * ("year" in parts and year < 100)
    month = MONTHS.get(parts.get("name", "")) or int(parts.get("month") or parts.get("either", 0))
    if "day" in parts:
        day = int(parts["day"])
        swapped = ordinal(year, day, month) if "either" in parts else None
        date = ordinal(year, month, day)
        return Period("date", date, year, swapped) if date or swapped else None
    if month:
        return Period("month", month, year)
    if "number" not in parts:
        return Period("year", year)
    number = int(parts["number"])
    said = (kind for kind, names in _WORDS.items() if parts.get("word") in names.split("|"))
    kind = next(said, None) or ("day" if hint == "date" and not year else hint)
    if year and kind in (None, "period", "date", "year"):
        kind = "month"  # until a thirteenth shows that they are weeks
    if parts.get("word") == "s" and not (year or hint or len(parts["number"]) == 2):
        return None  # S01 is a French week, but S1 is as likely a size or an order
    in_range = kind not in ("month", "week", "quarter") or not year or 1 <= number <= 53
    return Period(kind, number, year) if kind and in_range else None


@lru_cache(maxsize=8192)
def days_in_a_year(text: str) -> tuple[tuple[int, int] | None, tuple[int, int] | None]:
    """A date with no year, like '04-Jan', as its month and day: day first, and month first."""
    text = _LEAD.sub("", vocabulary.plain(text)).strip()
    match = next(filter(None, (shape.fullmatch(text) for shape in _WITH_NO_YEAR)), None)
    if not match:
        return None, None
    parts = match.groupdict()
    day = int(parts["day"])
    month = MONTHS.get(parts.get("name", "")) or int(parts.get("month") or parts["either"])
    return (month, day), (day, month) if "either" in parts else (month, day)


@lru_cache(maxsize=8192)
def in_header(header: str, hint: PeriodKind | None = None) -> tuple[str, str] | None:
    """Split a header such as 'Sales Wk 1 (cases)' into its period and the rest, if it has one."""
    brackets = " ".join(re.findall(r"[(\[].*?[)\]]", header))
    words = re.sub(r"[(\[].*?[)\]]|_", " ", header).split()
    if len(words) > 8:
        return None
    cuts = [(words[at:], words[:at]) for at in range(len(words))]
    for period, rest in cuts + [(before, after) for after, before in cuts[:0:-1]]:
        name = " ".join(rest)
        if period_of(" ".join(period), None if rest else hint) and (
            vocabulary.is_unit(name) or headers.recognise(name)[0] == "demand"
        ):
            return " ".join(period), f"{name} {brackets}".strip()
    return None
