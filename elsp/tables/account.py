"""What became of every column and row of a file, as data and in words."""

import datetime as dt
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from elsp.model.units import count_text, for_use, listing, shorten
from elsp.tables.questions import Question

# A note that is saved with a table may begin with one of these and a colon.
TOPICS = ("Columns", "Not used", "Added up", "Left out", "Note", "You said")
_MOST_GROUPS = 4  # of rows left out for one reason; more are put in one line
_REASONS = {
    "hidden": "Hidden or filtered in the file",
    "header": "The header again",
    "total": "Totals and subtotals",
    "no product": "No product",
    "unknown product": "Not in the table",
    "no figure": "No quantity",
    "status": "{header} '{value}'",
    "expired": "Expired at the start, {header} {value}",
    "older count": "An earlier count, {header} {value}",
    "too old": "Counted too long ago",
    "other series": "Not the forecast, {header} '{value}'",
    "repeat": "The same product again",
    "before the start": "Dated before the start",
    "no such week": "In a week that does not exist",
    "no date": "No due date",
    "closed": "Already delivered or cancelled",
    "nothing open": "Nothing is left to deliver",
}
_REMARKS = {
    "encoding": "The file is not UTF-8, and was read as {names}. Check that the names look right.",
    "continued": "{rows} with no code went to the product above: {names}.",
    "matched by name": "Products were found by their description, or by a code inside: {names}.",
    "converted": "Figures in {names} were converted to the table's unit.",
    "backlog": "Stock below 0 is a backlog, and is made first: {names}.",
    "counted earlier": "Counted on an earlier day than the rest: {names}.",
    "reserved": "What is reserved for orders is still in stock, so it is added back: {names}.",
    "week ending": "Each date, such as {names}, is the last day of its week.",
    "spread": "Each month's figure is spread over its working hours: {names}.",
    "summed by week": "Days are summed by week, from Monday.",
    "before the start": "Figures for {names} are dated before the start, and left out.",
    "no such week": "Figures for {names} are left out, as there is no such week.",
    "due dates": "Dates are summed by week from Monday, and replace that week's demand. If these "
    "are orders, each due on its day, have the file read as orders.",
    "due by period": "An order for a week or a month, such as {names}, is due on its first day.",
    "outside": "All of it lies outside the weeks of the schedule, {names}. Check its dates.",
    "overdue": "{rows} overdue, and so due at the start: {names}.",
    "partly delivered": "Partly delivered, but the file does not say how much, so counted whole: "
    "{names}.",
}
# The planner may not expect these, and could miss a shortage through them.
_WORRYING = {
    *("hidden", "unknown product", "no product", "no figure", "no date", "no such week", "too old"),
    *("outside", "partly delivered", "encoding", "backlog"),
}


class AccountLine(NamedTuple):
    """One line of a file's account, under its topic."""

    topic: str
    text: str
    warning: bool = False


@dataclass(frozen=True)
class ColumnUse:
    """What one column of a file was read as.

    `role` ends the words 'as the …', and is empty for a column that was not used.

    `values` are the labels of such a column, if it has only a few.
    """

    letter: str
    header: str
    role: str
    values: tuple[str, ...] = ()


@dataclass(frozen=True)
class RowsLeftOut:
    """Rows of a file that do not count, for one reason.

    `rows` are numbered as in the file. `header` and `value` are of the cell that decided it.

    `names` are the rows' products or orders, as the file has them.
    """

    reason: str
    rows: tuple[int, ...]
    names: tuple[str, ...]
    quantity: float
    header: str = ""
    value: str = ""


@dataclass(frozen=True)
class Remark:
    """Something that was done to `count` rows or figures. `names` says to which."""

    topic: str
    count: int = 0
    names: tuple[str, ...] = ()


@dataclass(frozen=True)
class Account:
    """What became of every column and row of one sheet.

    Each of the sheet's `rows` is either among the `used`, or in one group of `left_out`.

    `added` has the products whose rows were added up, `titles` each product's code with its
    description, and `days` the first and last day that the file speaks of.
    """

    file: str
    sheet: str
    columns: tuple[ColumnUse, ...]
    rows: int
    used: int
    products: tuple[str, ...]
    titles: Mapping[str, str]
    added: tuple[str, ...]
    left_out: tuple[RowsLeftOut, ...]
    remarks: tuple[Remark, ...]
    days: tuple[dt.date, dt.date] | None = None

    def named(self, names: Sequence[str]) -> str:
        return listing([shorten(self.titles.get(name, name), 40) for name in names], 3)

    def column_lines(self) -> Iterator[AccountLine]:
        by_role: dict[str, list[str]] = {}
        for column in self.columns:
            name = f"'{shorten(column.header, 40)}'" if column.header else f"column {column.letter}"
            values = ", ".join(shorten(value, 20) for value in column.values)
            by_role.setdefault(column.role, []).append(name + f" ({values})" * bool(values))
        unused, used = by_role.pop("", []), []
        for role, names in by_role.items():
            weeks = role == "forecast" and names[2:]
            used.append(
                f"{f'{names[0]} to {names[-1]}' if weeks else listing(names)} as the {role}"
            )
        yield AccountLine("Columns", f"{'; '.join(used)}.")
        if unused:
            yield AccountLine("Not used", f"{listing(unused, 12)}.")

    def row_lines(self) -> Iterator[AccountLine]:
        if self.added:
            yield AccountLine("Added up", f"The rows of {self.named(self.added)}.")
        by_reason: dict[str, list[RowsLeftOut]] = {}
        for group in self.left_out:
            by_reason.setdefault(group.reason, []).append(group)
        for groups in by_reason.values():
            for same in [[group] for group in groups] if len(groups) <= _MOST_GROUPS else [groups]:
                yield self._left_out(same)
        for remark in self.remarks:
            rows = count_text(remark.count, "row")
            text = _REMARKS[remark.topic].format(names=self.named(remark.names), rows=rows)
            yield AccountLine("Note", text, remark.topic in _WORRYING)

    def _left_out(self, groups: list[RowsLeftOut]) -> AccountLine:
        reason, values = groups[0].reason, listing([shorten(g.value, 30) for g in groups], 8)
        why = _REASONS[reason].format(header=shorten(groups[0].header, 30), value=values)
        rows = sorted(row for group in groups for row in group.rows)
        text = f"{why}: row{'s' * (len(rows) > 1)} {listing(list(map(str, rows)))}"
        if reason not in ("total", "header"):
            names = list(dict.fromkeys(name for group in groups for name in group.names))
            quantity = sum(group.quantity for group in groups)
            text += f" ({self.named(names)})" if names else ""
            text += f", {for_use(quantity):,.10g} in all" if quantity else ""
        return AccountLine("Left out", f"{text}.", reason in _WORRYING)


def answer_lines(said: Iterable[Question]) -> list[AccountLine]:
    """The account's lines for the answers that the planner gave."""
    return [AccountLine("You said", f"{q.message} {q.labels[q.likely]}.") for q in said]


def as_text(headline: str, lines: Iterable[AccountLine]) -> str:
    """Write an account's lines out for the terminal."""
    return "\n".join([headline, *(f"  {line.topic:<13}{line.text}" for line in lines)])
