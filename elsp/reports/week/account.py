"""What was read from a count, a forecast or an order list, in words, for page and terminal."""

import datetime as dt
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from elsp.model.moments import date_text, day_text
from elsp.model.units import count_text, for_use, listing, shorten
from elsp.reports.rows import Rows
from elsp.tables.weekly.account import Account, LeftOutReason, Remark, Role, RowsLeftOut, Topic
from elsp.work.facts import can_carry_forward, is_current
from elsp.work.monday_files import TakenFile

KIND_NAMES = {"count": "stock count", "forecast": "forecast", "orders": "order list"}
MOST_CHANGED = 5
_MOST_GROUPS = 4  # of rows left out for one reason; more are put in one line
_ROLES: dict[Role, str] = {
    "product": "the product",
    "stock": "the stock",
    "taken off": "what is taken off",
    "status": "the status",
    "count date": "the date of the count",
    "expiry": "the expiry date",
    "batch": "the batch",
    "unit": "the unit",
    "forecast": "the forecast",
    "past due": "what leaves at the start",
    "period": "the period",
    "year": "the year",
    "series": "the kind of figure",
    "quantity": "the quantity",
    "due": "the due date",
    "number": "the order's number",
    "extra": "the mark of an order on top",
}
_REASONS: dict[LeftOutReason, str] = {
    "hidden": "Hidden or filtered in the file",
    "header": "The header again",
    "total": "Totals and subtotals",
    "no product": "No product",
    "unknown product": "Not in the table",
    "no figure": "No quantity",
    "status": "{header} '{value}'",
    "expired": "Expired at the start, {header} {value}",
    "older count": "An earlier count, {header} {value}",
    "other series": "Not the forecast, {header} '{value}'",
    "repeat": "The same product again",
    "before the start": "Dated before the start",
    "no such week": "In a week that does not exist",
    "no date": "No due date",
    "closed": "Already delivered or cancelled",
    "nothing open": "Nothing is open",
}
# The planner may not expect these rows to go, and without them a shortage could be missed.
_WORRYING: set[LeftOutReason] = {
    "hidden",
    "unknown product",
    "no product",
    "no figure",
    "no date",
    "no such week",
}
_REMARKS: dict[Topic, str] = {
    "encoding": "The file is not UTF-8, and was read as {names}. Check that the names look right.",
    "continued": "{rows} with no code went to the product above: {names}.",
    "matched by name": "Products were found by their description, or by a code inside: {names}.",
    "converted": "Figures in {names} were converted to the table's unit.",
    "backlog": "Below 0, so a backlog that is made up first: {names}.",
    "counted earlier": "Counted on an earlier day than the rest: {names}.",
    "week ending": "Each date, such as {names}, is the last day of its week.",
    "spread": "Each month's figure is spread over its working hours: {names}.",
    "summed by week": "Days are summed by week, from Monday.",
    "before the start": "Figures for {names} are dated before the start, and left out.",
    "no such week": "Figures for {names} are left out, as there is no such week.",
    "due dates": "Dates are summed by week from Monday, and replace that week's demand. If these "
    "are orders, each due on its day, give the file as {orders}.",
    "due by period": "An order for a week or a month, such as {names}, is due on its first day.",
    "outside": "All of it lies outside the weeks of the schedule, {horizon}. Check its dates.",
    "overdue": "{orders_count} overdue, so due at the start: {names}.",
    "partly delivered": "Partly delivered, but the file does not say how much, so counted whole: "
    "{names}.",
}
_WARNINGS: set[Topic] = {"outside", "no such week", "partly delivered", "encoding", "backlog"}


class AccountLine(NamedTuple):
    topic: str
    text: str
    warning: bool = False


def headline(taken: TakenFile) -> str:
    account = taken.account
    sheet = f", sheet '{shorten(account.sheet)}'," if account.sheet else ""
    article = "an" if account.kind == "orders" else "a"
    return (
        f"{shorten(account.file)}{sheet} is read as {article} {KIND_NAMES[account.kind]}: "
        f"{account.used:,} of {count_text(account.rows, 'row')}, for "
        f"{count_text(len(account.products), 'product')}."
    )


def account_lines(taken: TakenFile, as_orders: str = "orders") -> list[AccountLine]:
    """`as_orders` is how the reader of these lines would give a file as orders."""
    account = taken.account
    lines = [*_columns(account), *_dates(taken)]
    if account.added:
        lines.append(AccountLine("Added up", f"The rows of {_named(taken, account.added)}."))
    lines += _left_out(taken)
    lines += (_remark(taken, remark, as_orders) for remark in account.remarks)
    if taken.not_counted:
        stock = taken.work.facts.stock
        expected = all(name in stock and stock[name].carried for name in taken.not_counted)
        stays = "what the last schedule should have left" if expected else "as it was"
        text = f"{_named(taken, taken.not_counted)}. The stock there stays {stays}."
        lines.append(AccountLine("Not counted", text, True))
    if taken.replaced:
        what = "orders" if account.kind == "orders" else "forecast"
        text = f"The earlier {what} for {_named(taken, taken.replaced)}."
        lines.append(AccountLine("Replaces", text))
    if answered := [each for each in account.decisions if each.answered]:
        labels = [next(k for k, v in d.choices.items() if v == d.chosen) for d in answered]
        said = (f"{each.question} {label}." for each, label in zip(answered, labels, strict=True))
        lines.append(AccountLine("You said", " ".join(said)))
    return lines


def _named(taken: TakenFile, names: Sequence[str], most: int = 3) -> str:
    return listing([shorten(taken.titles.get(name, name), 40) for name in names], most)


def _columns(account: Account) -> Iterator[AccountLine]:
    by_role: dict[Role | None, list[str]] = {}
    for column in account.columns:
        name = f"'{shorten(column.header, 40)}'" if column.header else f"column {column.letter}"
        values = f" ({', '.join(shorten(v, 20) for v in column.values)})" if column.values else ""
        by_role.setdefault(column.role, []).append(name + values)
    used = []
    for role, names in by_role.items():
        many = f"{names[0]} to {names[-1]}" if role == "forecast" and names[2:] else listing(names)
        used += [f"{many} as {_ROLES[role]}"] if role else []
    yield AccountLine("Columns", f"{'; '.join(used)}.")
    if unused := by_role.get(None):
        yield AccountLine("Not used", f"{listing(unused, 12)}.")


def _dates(taken: TakenFile) -> Iterator[AccountLine]:
    account, week = taken.account, taken.work.week
    if account.days:
        first, last = map(date_text, account.days)
        topic = "Weeks" if account.kind == "forecast" else "Due"
        yield AccountLine(topic, f"From {first} to {last}." if first != last else f"On {first}.")
    if account.kind != "count" or not taken.counted_on or not taken.work.inputs.table.has_units:
        return
    day, start, in_file = taken.counted_on, week.first_day, taken.file_date
    if start != taken.start_before:
        text = f"The count is of {date_text(day)}, so the schedule moves on to {date_text(start)}."
    elif not is_current(taken.work, day) and can_carry_forward(taken.work, day):
        text = (
            f"The count is of {date_text(day)}. What was made and sold since is added to it, to "
            f"give the stock on {date_text(start)}. A product that was counted later keeps that."
        )
    elif day < start:
        text = (
            f"The count is of {date_text(day)}, and is taken as the stock at the start, "
            f"{date_text(start)}. What was made or sold in between is not in it."
        )
    else:
        text = f"It is the stock at the start, {date_text(start)}."
    overruled = in_file not in (None, day)
    text += f" The file dates it {date_text(in_file)}." if in_file and overruled else ""
    stale = day < start - dt.timedelta(3)  # Friday's count is as good as Monday's
    yield AccountLine("Date", text, start != taken.start_before or stale or overruled)


def _left_out(taken: TakenFile) -> Iterator[AccountLine]:
    by_reason: dict[LeftOutReason, list[RowsLeftOut]] = {}
    for group in taken.account.left_out:
        by_reason.setdefault(group.reason, []).append(group)
    for reason, groups in by_reason.items():
        for same in [[group] for group in groups] if len(groups) <= _MOST_GROUPS else [groups]:
            values = listing([shorten(group.value, 30) for group in same], 8)
            why = _REASONS[reason].format(header=shorten(same[0].header, 30), value=values)
            rows = sorted(row for group in same for row in group.rows)
            text = f"{why}: row{'s' * (len(rows) > 1)} {listing(list(map(str, rows)))}"
            if reason not in ("total", "header"):
                names = list(dict.fromkeys(name for group in same for name in group.names))
                quantity = sum(group.quantity for group in same)
                text += f" ({_named(taken, names)})" if names else ""
                text += f", {for_use(quantity):,.10g} in all" if quantity else ""
            yield AccountLine("Left out", f"{text}.", reason in _WORRYING)


def _remark(taken: TakenFile, remark: Remark, as_orders: str) -> AccountLine:
    week = taken.work.week
    end = week.first_day + dt.timedelta(weeks=week.weeks, days=-1)
    text = _REMARKS[remark.topic].format(
        names=_named(taken, remark.names),
        rows=count_text(remark.count, "row"),
        orders_count=f"{count_text(remark.count, 'order')} {'is' if remark.count == 1 else 'are'}",
        orders=as_orders,
        horizon=f"{date_text(week.first_day)} to {date_text(end)}",
    )
    return AccountLine("Note", text, remark.topic in _WARNINGS)


def changed_title(taken: TakenFile) -> str:
    if taken.account.kind == "orders":
        return "Weeks in which orders are most above the expected demand"
    return "Furthest from what was expected"


def changed_rows(taken: TakenFile) -> Rows:
    found = {"count": "Counted", "forecast": "Forecast", "orders": "Ordered"}[taken.account.kind]
    return [
        {
            "Product": shorten(taken.titles[each.product], 40),
            **({"Week from": day_text(each.week)} if each.week else {}),
            "Expected": f"{for_use(each.expected):,.10g} {each.unit}",
            found: f"{for_use(each.found):,.10g} {each.unit}",
        }
        for each in taken.differences[:MOST_CHANGED]
    ]


def account_text(taken: TakenFile) -> str:
    """For the terminal."""
    lines = [(line.topic, line.text) for line in account_lines(taken, "--orders")]
    for at, row in enumerate(changed_rows(taken)):
        product, *others = row.items()
        figures = ", ".join(f"{name.lower()} {value}" for name, value in others)
        lines.append(("" if at else "Changed most", f"{product[1]}: {figures}."))
    return "\n".join([headline(taken), *(f"  {topic:<13}{text}" for topic, text in lines)])
