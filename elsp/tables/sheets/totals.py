"""Which rows of a sheet hold a product's own figures, and which are totals, headers or strays."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import takewhile

from elsp.model.errors import InputError
from elsp.model.units import shorten
from elsp.tables.sheets.ledger import Ledger
from elsp.tables.table import cell_text, is_blank, label_key
from elsp.tables.vocabulary import words

# A quick first sieve, so that the full list of words is not tried on every order number.
_MAY_BE_TOTAL = re.compile(
    r"tot|s[uo]m|gesamt|ergeb|result|razem|all |av|mean|mitt|durch|moy|prom|\*"
)
_STARS = re.compile(r"\*+")
_ROUNDED = 1e-3  # a total may be shown with fewer digits than its parts


def without_totals(names: Sequence[str]) -> list[str]:
    """Leave the totals out of a sheet that brings its own products.

    'Total Care' is one, unless 'Care' is one too.
    """
    known = set(map(words.bare, names))

    def is_total(name: str) -> bool:
        rest = " ".join(words.SUMMARY.sub("", words.bare(name)).split())
        return rest != words.bare(name) and (not rest or rest in known)

    return [name for name in names if name and not is_total(name)]


def keep_product_rows(
    ledger: Ledger, dated: int | None = None, listed_singly: bool = False
) -> None:
    """Leaves in `ledger.live` the rows with figures for the table's products.

    `dated` is the column that dates each row of a list. In a list of orders each row stands for
    itself, which `listed_singly` says, so one with no product is asked about.
    """
    _repeated_headers(ledger)
    labels = {at: ledger.texts(at) for at in _label_columns(ledger)}
    ledger.leave_out(_named_totals(ledger, labels, dated), "total")
    _continue_names(ledger)
    empty = _without_figures(ledger)
    ledger.leave_out((row for row in empty if not ledger.owners[row]), "no figure")
    details = [row for row in ledger.live if row not in empty]
    labels = {at: texts for at, texts in labels.items() if _tells_rows_apart(ledger, at)}
    ledger.leave_out(_Subtotals(ledger, labels, details).rows(), "total")
    if not listed_singly:
        ledger.leave_out(_labelled_sums(ledger, labels, dated), "total")
    _settle_unnamed(ledger, ledger.unnamed - empty, labels, listed_singly)
    ledger.leave_out((row for row in ledger.live if not ledger.names[row]), "no product")
    ledger.leave_out((row for row in ledger.live if not ledger.owners[row]), "unknown product")
    spellings = dict.fromkeys(ledger.names[row] for row in ledger.live)
    ledger.remark("matched by name", [s for s in spellings if not ledger.products.by_code(s)])


def _without_figures(ledger: Ledger) -> set[int]:
    rows = ledger.live
    for at in ledger.figure_columns:
        texts = ledger.texts(at) if rows else []
        rows = [row for row in rows if not texts[row]]
    return set(rows)


def _label_columns(ledger: Ledger) -> list[int]:
    others = set(range(len(ledger.headers))) - {ledger.key, *ledger.figure_columns}
    return [at for at in sorted(others) if ledger.is_label(at)]


def _describes(ledger: Ledger, at: int) -> bool:
    said = ledger.said(at)
    return bool(said & {"description", "product", "remark"}) and not said & {
        "party",
        "place",
        "site",
        "batch",
    }


def _tells_rows_apart(ledger: Ledger, at: int) -> bool:
    return not _describes(ledger, at) and ledger.roles.get(at) != "unit"


def _repeated_headers(ledger: Ledger) -> None:
    """A report repeats its header on each page. Under another header the columns may differ."""
    titles = [label_key(column.header) for column in ledger.block.columns]
    names = {name for name in set(ledger.names) if name and label_key(name) in titles}
    names = {name for name in names if not words.has(words.SUMMARY, name)}
    repeats = [row for row in ledger.live if ledger.names[row] in names and not ledger.owners[row]]
    for row in repeats:
        cells = map(label_key, ledger.block.rows[row])
        if any(cell not in title for cell, title in zip(cells, titles, strict=True)):
            raise InputError(
                f"Row {ledger.block.numbers[row]} is a second header, with other columns than the "
                "first. Put all rows under one header."
            )
    ledger.leave_out(repeats, "header")


def _named_totals(ledger: Ledger, labels: dict[int, list[str]], dated: int | None) -> Iterator[int]:
    """Rows that say 'Total', or are starred. 'Total Care' may be a product, or a customer."""
    for at, texts in {ledger.key: ledger.names, **labels}.items():
        if not _MAY_BE_TOTAL.search(" ".join(set(texts)).lower()):
            continue
        marked = {text for text in set(texts) if _MAY_BE_TOTAL.search(text.lower())}
        worded = {text for text in marked if words.has(words.SUMMARY, text)}
        sure = {text for text in worded if words.SUMMARY.fullmatch(words.bare(text))}
        stars = {text for text in marked if _STARS.fullmatch(text)}
        for row in (row for row in ledger.live if texts[row] in marked):
            text, cells = texts[row], ledger.block.rows[row]
            others = [labels[other][row] for other in labels if other != at]
            if at == ledger.key:
                total = not ledger.owners[row] and (text in worded or text in stars)
                total = total or (text.startswith("*") and not ledger.owners[row])
            elif dated is not None and at != dated and not is_blank(cells[dated]):
                total = text in sure
            elif text in stars:  # a star may also flag an ordinary row, which has all its labels
                total = not all(others) or not ledger.names[row] or not others
            else:
                plain = not _describes(ledger, at) or not ledger.names[row]
                total = text in sure or (text in worded and plain and _is_bare(ledger, row, text))
            if total:
                yield row


def _is_bare(ledger: Ledger, row: int, text: str) -> bool:
    """Whether a label such as 'North Total' is a total's: the rest of it is said elsewhere too."""
    rest = " ".join(words.SUMMARY.sub("", words.bare(text)).split())
    rest = re.sub(r"^(for|of|fur|de) ", "", rest)
    near = ledger.block.rows[max(0, row - 50) : row + 50]
    seen = {words.bare(cell_text(cell)) for cells in near for cell in cells}
    named = words.meanings(rest) and "forecast" not in words.meanings(rest)
    return not ledger.names[row] or rest in seen or bool(named)  # 'Total demand' is a forecast


def _continue_names(ledger: Ledger) -> None:
    """A row with no code goes on with the product above, unless it is described otherwise."""
    if all(ledger.names):
        return
    block = ledger.block
    described = [at for at in ledger.free() if _describes(ledger, at) and ledger.is_label(at)]
    described = [at for at in described if "remark" not in ledger.said(at)]
    hidden = [(number, -1, cells) for number, cells in block.hidden]
    shown = [(block.numbers[row], row, block.rows[row]) for row in ledger.live]
    name, about = "", [""] * len(described)
    for _, row, cells in sorted(shown + hidden, key=lambda each: each[0]) if hidden else shown:
        own = [label_key(cells[at]) for at in described]
        if not is_blank(cells[ledger.key]):
            name, about = cell_text(cells[ledger.key]).strip(), own
        elif any(new and old and new != old for new, old in zip(own, about, strict=True)):
            name, about = cell_text(next(filter(None, (cells[at] for at in described)))), own
        if row >= 0:
            ledger.names[row], ledger.owners[row] = name, ledger.products.find(name) or ""


def _settle_unnamed(
    ledger: Ledger, unnamed: set[int], labels: dict[int, list[str]], listed_singly: bool
) -> None:
    rows = [row for row in ledger.live if row in unnamed and ledger.owners[row]]
    if not rows:
        return
    lone = [row for row in rows if labels and not any(texts[row] for texts in labels.values())]
    if not labels and rows == ledger.live[-1:]:  # which may be a total that does not add up
        lone = rows
    doubtful = rows if listed_singly else lone
    if doubtful:
        question = (
            f"Row {ledger.block.numbers[doubtful[0]]} has a figure and no product. Do such rows "
            f"belong to the product above, here {shorten(ledger.names[doubtful[0]])}?"
        )
        choices = {"They belong to the product above": "above", "Leave them out": "leave out"}
        if ledger.answers.choose("blank", question, choices) != "above":
            ledger.leave_out(doubtful, "no product")
            rows = sorted(set(rows) - set(doubtful))
    ledger.remark("continued", [ledger.owners[row] for row in rows])


def _labelled_sums(ledger: Ledger, labels: dict[int, list[str]], dated: int | None) -> list[int]:
    """Rows under a word, such as 'All', that each equal the sum of their product's other rows."""
    when = [""] * len(ledger.names) if dated is None else ledger.texts(dated)
    groups: dict[tuple[str, str], list[int]] = {}
    for row in ledger.live:
        groups.setdefault((ledger.names[row], when[row]), []).append(row)
    sums: dict[int, int] = {}  # each such row, with the number of its parts
    for rows in (rows for rows in groups.values() if len(rows) > 1):
        figures = {row: sum(ledger.peek(row, at) for at in ledger.figure_columns) for row in rows}
        half = sum(figures.values()) / 2
        sums |= {r: len(rows) - 1 for r in rows if math.isclose(figures[r], half, rel_tol=_ROUNDED)}
    for texts in labels.values():
        elsewhere = {texts[row] for row in ledger.live if row not in sums}
        for label in dict.fromkeys(texts[row] for row in sums):
            if label in elsewhere or re.search(r"^$|\d", label):
                continue
            rows = sorted(row for row in sums if texts[row] == label)
            sure = words.MAYBE_TOTAL.fullmatch(words.bare(label))
            if (sure or sum(sums[row] > 1 for row in rows) > 1) and _are_subtotals(
                ledger, rows[0], bool(sure)
            ):
                return rows
    return []


def _are_subtotals(ledger: Ledger, row: int, sure: bool) -> bool:
    question = (
        f"Row {ledger.block.numbers[row]} ({shorten(ledger.names[row])}) equals the sum of the "
        "rows beside it. Are such rows subtotals?"
    )
    choices = {"Subtotals: leave them out": "leave out", "Add them in": "add"}
    default = "leave out" if sure else None
    return ledger.answers.choose("subtotals", question, choices, default) == "leave out"


class _Subtotals:
    """Finds the totals that no word marks.

    Such a row lacks a label that its parts have, brings none of its own, and equals their sum. One
    row may do that by chance, so all rows that lack the same labels must.
    """

    def __init__(self, ledger: Ledger, labels: dict[int, list[str]], rows: list[int]) -> None:
        self.ledger, self.labels, self.details, self.unnamed = ledger, labels, rows, ledger.unnamed

    def rows(self) -> list[int]:
        ledger, found = self.ledger, list[int]()
        gappy = {at: texts for at, texts in self.labels.items() if not all(texts)}
        if not gappy and not self.unnamed:
            return []
        alike: dict[tuple[bool, ...], list[int]] = {}
        for row in self.details:
            gaps = (row in self.unnamed, *(not texts[row] for texts in gappy.values()))
            alike.setdefault(gaps, []).append(row)
        if len(self.details) > 2 and (last := self.details[-1]) in self.unnamed:
            alike = {gaps: [row for row in rows if row != last] for gaps, rows in alike.items()}
            alike[(True,) * (len(gappy) + 2)] = [last]  # the grand total, which is tried last
        for gaps in sorted(filter(any, alike), key=sum):
            rows = alike[gaps]
            sizes = list(takewhile(bool, self._part_counts(rows)))
            if not rows or len(sizes) < len(rows):
                continue
            sure = max(sizes) > 1 or len(rows) > 1 or bool(found) or rows[0] in self.unnamed
            if _are_subtotals(ledger, rows[0], sure):
                found += rows
                gone = set(rows)
                self.details = [row for row in self.details if row not in gone]
        return found

    def _part_counts(self, rows: list[int]) -> Iterator[int]:
        """For each of these rows, how many others it is the sum of. 0 if it is no sum."""
        own, names, details = set(rows), self.ledger.names, self.details
        places = {row: at for at, row in enumerate(details) if row in own}
        for row in rows:
            before, after = (
                list(takewhile(lambda other: other not in own, map(details.__getitem__, way)))
                for way in (range(places[row] - 1, -1, -1), range(places[row] + 1, len(details)))
            )
            near = [list(takewhile(lambda o: names[o] == names[row], s)) for s in (before, after)]  # noqa: B023
            spans = [*near, before] if row in self.unnamed else near
            count = next((len(span) for span in spans if self._sums(row, span)), 0)
            if not count:
                span = [
                    other for other in details if names[other] == names[row] and other not in own
                ]
                count = len(span) * self._sums(row, span)
            yield count

    def _sums(self, row: int, parts: Sequence[int]) -> bool:
        ledger, labels = self.ledger, self.labels.values()
        if not parts or any(t[row] and all(t[row] != t[part] for part in parts) for t in labels):
            return False
        lacks = any(not texts[row] and all(texts[part] for part in parts) for texts in labels)
        several = len({ledger.names[part] for part in parts}) > 1
        if not (lacks or several or (not labels and row in self.unnamed and len(parts) > 1)):
            return False
        return all(
            math.isclose(
                ledger.peek(row, at), sum(ledger.peek(part, at) for part in parts), rel_tol=_ROUNDED
            )
            for at in ledger.figure_columns
        )
