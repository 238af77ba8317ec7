"""Which of a file's rows or columns are the forecast, where it has orders or stock too."""

from collections.abc import Sequence

from elsp.model.units import listing, shorten
from elsp.tables.kinds import orders
from elsp.tables.sheets.ledger import Ledger
from elsp.tables.sheets.sorting import ALL, Sorting
from elsp.tables.vocabulary import words

_MOST_SERIES = 50  # a column with more labels names customers or orders
_ADDABLE: set[words.Meaning] = {"party", "place", "site", "order", "code", "batch", "product"}
# An order list may be given as a forecast.
FORECAST = Sorting(
    "Do the figures with {} count?",
    ("They count", "open"),
    orders.is_open,
    orders.ORDERS.stands_out,
    likely_all=True,
)


def likely_forecasts(names: Sequence[str]) -> list[str]:
    """Pick the likely forecasts from series such as 'Forecast' and 'Projected stock'."""
    said = [name for name in names if "forecast" in words.meanings(name)]
    return [name for name in said if not words.has(words.NOT_DEMAND, name)]


def choose_series(ledger: Ledger, point: str, where: str, names: Sequence[str]) -> str:
    """Ask which of several series is the forecast."""
    likely = likely_forecasts(names)
    choices = {f"'{shorten(name)}'": name for name in names if name}
    question = f"{where} {listing(list(choices), 8)}. Which is the forecast?"
    choices["All of them, added up"] = ALL
    # Any other series may be a part of the demand, such as a promotion, unless it says what it is.
    clear = len(likely) == 1 and all(
        words.has(words.NOT_DEMAND, name) for name in names if name and name not in likely
    )
    default = likely[0] if clear else None
    return ledger.answers.choose(point, question, choices, default, likely=next(iter(likely), ""))


def keep_one_series(ledger: Ledger, when: list[str] | None, addable: Sequence[int] = ()) -> None:
    """Keep only the rows of the forecast.

    Rows for several customers are added up. Rows for forecast, orders and stock are not.
    """
    for at in ledger.free():
        said = ledger.said(at)
        if (
            at in addable
            or not (ledger.is_label(at) or "series" in said)
            or "description" in said
            or not ledger.live
        ):
            continue
        if said & {"status", "remark"}:
            continue
        texts, spellings = ledger.labels(at), dict[str, str]()
        labels = dict.fromkeys(texts[row] for row in ledger.live)
        if len(labels) > _MOST_SERIES and said & _ADDABLE:
            continue
        first = {text: spellings.setdefault(words.bare(text), text) for text in labels}
        names = list(spellings.values())
        named = "series" in said or bool(likely_forecasts(names))
        if len(names) == 1:
            doubt = "series" in said and words.has(words.NOT_DEMAND, names[0])
        else:
            keys = {(ledger.owners[r], when and when[r], first[texts[r]]) for r in ledger.live}
            doubt = named or (not said & _ADDABLE and len({key[:2] for key in keys}) < len(keys))
        if doubt:
            title = ledger.title(at)
            chosen = choose_series(ledger, title, f"The column '{shorten(title)}' has", names)
            ledger.roles[at] = "group"
            if chosen != ALL and ledger.answers.key(title) not in ledger.answers.open:
                others = (row for row in ledger.live if first[texts[row]] != chosen)
                ledger.leave_out(others, "other series", at)


def settle_repeats(ledger: Ledger) -> None:
    """Settle what a product's repeated rows mean.

    Two rows of one product that no label tells apart may be two forecasts, or two parts.
    """
    columns = [
        ledger.texts(at)
        for at in range(len(ledger.headers))
        if at != ledger.key
        and at not in ledger.figure_columns
        and (ledger.is_label(at) or ledger.roles.get(at) in ("status", "group"))
    ]
    seen: dict[tuple[str, ...], int] = {}
    keys = ((row, (ledger.owners[row], *(texts[row] for texts in columns))) for row in ledger.live)
    if repeats := [row for row, key in keys if seen.setdefault(key, row) != row]:
        question = f"{ledger.describe(repeats[0])} repeats a product. Do such rows add up?"
        choices = {"Add them up": "add", "Only the first counts": "first"}
        if ledger.answers.choose("repeats", question, choices) == "first":
            ledger.leave_out(repeats, "repeat")
