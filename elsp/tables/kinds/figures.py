"""The dated figures of a forecast or an order list: a column for each period, or a row for each."""

import datetime as dt
import re
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.model.moments import date_text
from elsp.model.week import WorkingWeek
from elsp.tables import vocabulary
from elsp.tables.kinds import weeks
from elsp.tables.kinds.catalogue import Catalogue
from elsp.tables.sheets import periods
from elsp.tables.sheets.ledger import Ledger
from elsp.tables.sheets.periods import PeriodKind
from elsp.tables.table import cell_text
from elsp.tables.vocabulary import words

_LONGEST_HEADER = 8  # words
_WEEK_NUMBER = re.compile(r"(?<![a-z])([ck]?w|wk|week|s|sem\w*)[ .]*\d\d?\b", re.IGNORECASE)
_SAMPLE = 300  # figures that are enough to tell a month's from a week's


@dataclass(frozen=True)
class PeriodHeader:
    """The header of a column that holds one period's figures.

    'Forecast KW 1' has the label 'KW 1', and belongs to the series 'Forecast'.
    """

    label: str
    series: str
    hint: PeriodKind | None


def period_headers(ledger: Ledger, start: dt.date) -> dict[int, PeriodHeader]:
    """The columns that are each headed by a period."""
    found = {}
    for at in ledger.free():
        header, above = ledger.block.columns[at].header, ledger.block.above[at]
        hint = periods.kind_named(above)
        if header.isdecimal() and len(header) == 5:
            hint = "date"  # which has lost its format
        year = above if re.fullmatch(r"20\d\d", above) else ""
        cut = _cut(header, hint, start)
        if cut and (ledger.holds_numbers(at) or not ledger.distinct(at)):
            label, rest = cut
            if year and weeks.is_label(f"{year} {label}", hint, start):
                label = f"{year} {label}"
            series = rest or ("" if hint or year or weeks.is_label(above, None, start) else above)
            if not words.has(words.SUMMARY, rest):
                found[at] = PeriodHeader(label, series, hint)
    ceilings.require_within("The number of periods", len(found), 0, ceilings.HISTORY_PERIODS)
    return found


def _cut(header: str, hint: PeriodKind | None, start: dt.date) -> tuple[str, str] | None:
    """The longest run of words at either end that is a period, and the words that are left."""
    for text in dict.fromkeys(
        (re.sub(r"[(\[].*?[)\]]", " ", header), re.sub(r"[][()]", " ", header))
    ):
        parts = text.replace("_", " ").split()
        for size in range(len(parts), 0, -1) if len(parts) <= _LONGEST_HEADER else ():
            for label, rest in ((parts[-size:], parts[:-size]), (parts[:size], parts[size:])):
                # Other digits may stand beside it only as a week's number beside its date.
                stray = re.search(r"\d", " ".join(rest)) and not _WEEK_NUMBER.search(text)
                if not stray and weeks.is_label(" ".join(label), None if rest else hint, start):
                    series = [word for word in rest if not re.search(r"\d", word)]
                    series = [w for w in series if words.bare(w) not in ("", *periods.MONTHS)]
                    return " ".join(label), " ".join(series)
    return None


def require_no_unread_period(ledger: Ledger, columns: Sequence[int]) -> None:
    """A column of figures that stands among the weeks, or is headed like them, is one of them."""
    forms = {re.sub(r"\d+", "0", ledger.headers[at]) for at in columns}
    for at in ledger.free():
        header = ledger.headers[at]
        if at in columns or not ledger.holds_numbers(at) or re.fullmatch(r"20\d\d", header):
            continue
        among = min(columns) < at < max(columns) and not ledger.said(at)
        if among or re.sub(r"\d+", "0", header) in forms:
            raise InputError(
                f"The header of {ledger.block.columns[at].name} is no date, week or month, as "
                "those beside it are. Write it like 2027-01-04, or remove the column."
            )


def period_columns(ledger: Ledger, start: dt.date) -> list[int]:
    """The columns of a list that could say when each row's figure is for."""
    found = []
    for at in ledger.free():
        if weeks.is_label(ledger.headers[at], None, start):
            continue
        hint = hint_of(ledger, at)
        texts = [cell_text(cell).strip() for cell in ledger.distinct(at)]
        said = ledger.said(at)
        labels = [text for text in texts if weeks.is_label(text, hint, start)]
        # W1 may be a warehouse, 202701 an order's number, and 4.1 a quantity.
        telling = hint or (not said and not ledger.holds_numbers(at) and _are_telling(labels))
        telling = telling or (
            not said - {"date"} and all(re.fullmatch(r"20\d{4}", t) for t in texts)
        )
        amounts = (
            said & {"quantity", "forecast"} and "date" not in said and ledger.holds_numbers(at)
        )
        if ledger.holds_dates(at) or (2 * len(labels) > len(texts) and telling and not amounts):
            found.append(at)
    return found


def _are_telling(labels: list[str]) -> bool:
    return all(periods.TELLING.search(label) or len(label) > 3 for label in labels)


def hint_of(ledger: Ledger, at: int) -> PeriodKind | None:
    """What kind of period a column's header says that its cells are."""
    header = ledger.headers[at]
    hint = periods.kind_named(header)
    if hint in ("period", "year"):
        return "month" if hint == "period" and "month" in header.lower() else None
    return hint or ("date" if ledger.said(at) & {"date", "due"} else None)


def row_labels(ledger: Ledger, at: int, start: dt.date) -> list[str]:
    """Each row's period label, with the year where a column of its own gives it."""
    texts, hint = ledger.texts(at), hint_of(ledger, at)
    years = [y for y in ledger.free() if periods.kind_named(ledger.headers[y]) == "year"]
    if not years or ledger.holds_dates(at):
        return texts
    ledger.roles[years[0]] = "year"
    pairs = list(zip(ledger.texts(years[0]), texts, strict=True))
    known = {
        p: " ".join(p) if weeks.is_label(" ".join(p), hint, start) else p[1] for p in set(pairs)
    }
    return [known[pair] for pair in pairs]


def size_of_figures(ledger: Ledger, products: Catalogue) -> float:
    """The file's usual figure over the table's weekly demand."""
    ratios = []
    for row in ledger.live[:_SAMPLE]:
        if demand := products.weekly_demand(ledger.owners[row]):
            amounts = (ledger.amount(row, at) for at in ledger.figure_columns)
            ratios += [amount / demand for amount in amounts if amount]
    return statistics.median(ratios) if ratios else 1.0


def titles_above(ledger: Ledger) -> str:
    """The titles above the header that speak of weeks, as 'Forecast by week ending' does."""
    rows = ledger.block.sheet.rows[: ledger.block.header_row or 0]
    texts = (vocabulary.plain(cell_text(cell)) for row in rows for cell in row)
    pattern = r"\b(w/[ecb]|(week|wk)s?[ -](end|commenc|begin|start)\w*)\b"
    return " ".join(found[0] for text in texts if (found := re.search(pattern, text)))


def remark_outside(ledger: Ledger, week: WorkingWeek) -> None:
    """Note in the account that the file's dates lie outside the weeks shown."""
    last = week.first_day + dt.timedelta(weeks=week.weeks, days=-1)
    ledger.remark("outside", [f"{date_text(week.first_day)} to {date_text(last)}"])
