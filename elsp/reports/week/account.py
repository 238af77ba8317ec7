"""What was read from a count, a forecast or an order list, in words, for page and terminal."""

import datetime as dt
from collections.abc import Iterator

from elsp.model.moments import date_text, day_text
from elsp.model.units import count_text, for_use, shorten
from elsp.reports.rows import Rows
from elsp.tables.account import (
    AccountLine,
    answer_lines,
    as_text,
)
from elsp.work.facts import can_carry_forward, is_current
from elsp.work.monday_files import TakenFile

KIND_NAMES = {"count": "stock count", "forecast": "forecast", "orders": "order list"}
MOST_CHANGED = 5


def headline(taken: TakenFile) -> str:
    """Say what kind of file was read, and how many of its rows count."""
    account = taken.account
    sheet = f", sheet '{shorten(account.sheet)}'," if account.sheet else ""
    article = "an" if taken.kind == "orders" else "a"
    return (
        f"{shorten(account.file)}{sheet} is read as {article} {KIND_NAMES[taken.kind]}: "
        f"{account.used:,} of {count_text(account.rows, 'row')}, for "
        f"{count_text(len(account.products), 'product')}."
    )


def account_lines(taken: TakenFile) -> list[AccountLine]:
    """The lines of the account of one of Monday's files."""
    account, named = taken.account, taken.account.named
    lines = [*account.column_lines(), *_dates(taken), *account.row_lines()]
    if taken.not_counted:
        stock = taken.work.facts.stock
        expected = all(name in stock and stock[name].carried for name in taken.not_counted)
        stays = "what the last schedule should have left" if expected else "as it was"
        text = f"{named(taken.not_counted)}. The stock there stays {stays}."
        lines.append(AccountLine("Not counted", text, True))
    if taken.replaced:
        what = "orders" if taken.kind == "orders" else "forecast"
        lines.append(AccountLine("Replaces", f"The earlier {what} for {named(taken.replaced)}."))
    if taken.netted:
        text = "Overdue orders are a part of the forecast's 'Past due', and count once: {}."
        lines.append(AccountLine("Note", text.format(named(taken.netted))))
    for name, fault in list(taken.cannot_be_made.items())[:MOST_CHANGED]:
        text = f"{named([name])} cannot be made until its row is complete. {fault.message}"
        lines.append(AccountLine("Not made", text, True))
    return lines + answer_lines(taken.answers.said.values())


def _dates(taken: TakenFile) -> Iterator[AccountLine]:
    account, week = taken.account, taken.work.week
    if account.days:
        first, last = map(date_text, account.days)
        topic = "Weeks" if taken.kind == "forecast" else "Due"
        yield AccountLine(topic, f"From {first} to {last}." if first != last else f"On {first}.")
    if taken.kind != "count" or not taken.counted_on or not taken.work.inputs.table.has_units:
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


def changed_title(taken: TakenFile) -> str:
    """The heading of the figures that differ most from what was expected."""
    if taken.kind == "orders":
        return "Weeks in which orders are most above the expected demand"
    return "Furthest from what was expected"


def changed_rows(taken: TakenFile) -> Rows:
    """The figures that differ most from what was expected, as rows."""
    found = {"count": "Counted", "forecast": "Forecast", "orders": "Ordered"}[taken.kind]
    return [
        {
            "Product": shorten(taken.account.titles[each.product], 40),
            **({"Week from": day_text(each.week)} if each.week else {}),
            "Expected": f"{for_use(each.expected):,.10g} {each.unit}",
            found: f"{for_use(each.found):,.10g} {each.unit}",
        }
        for each in taken.differences[:MOST_CHANGED]
    ]


def account_text(taken: TakenFile) -> str:
    """Write a file's account out for the terminal."""
    lines = account_lines(taken)
    for at, row in enumerate(changed_rows(taken)):
        product, *others = row.items()
        figures = ", ".join(f"{name.lower()} {value}" for name, value in others)
        lines.append(AccountLine("" if at else "Changed most", f"{product[1]}: {figures}."))
    return as_text(headline(taken), lines)
