"""The columns that no rule of a file's kind has taken, judged by what they hold.

A column could change the answer if it sorts the rows into a few groups, if it is all that tells
apart rows that are being added, or if it is a quantity or a share beside the one that was taken.
Such a column is understood or asked about. Words only spare the question.
"""

import math
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from elsp.model.units import listing, shorten
from elsp.tables import numbers
from elsp.tables.sheets.ledger import ADD, FACTOR, SHARE_GONE, SHARE_LEFT, TAKE_OFF, Ledger
from elsp.tables.table import cell_text
from elsp.tables.vocabulary import words

ALL, LAST = "all", "last"
_FEW = 6  # so many different labels are groups, however short the file
_SOME = 12  # and so many, if each comes twice on average
_MOST = 30  # a column with more names customers or orders, whatever its header
_EVIDENCE = 4  # rows beyond one for each product, in which a column must follow the product
_PROPORTIONAL = 0.02  # a value or a weight may be rounded
# Rows that differ in these are parts of one whole.
_PARTS = frozenset(("place", "batch", "party"))
_HARMLESS = _PARTS | {"product", "description", "remark", "attribute", "serial", "unit"}
_CHANGES = {
    "unused": ("Something else: do not use it", ""),
    "take off": ("A part of it that does not count: take it off", TAKE_OFF),
    "add": ("More of the same: add it", ADD),
    "factor": ("A factor that converts it to the table's unit", FACTOR),
    "share off": ("The share that does not count: take it off", SHARE_GONE),
    "share": ("The share that counts", SHARE_LEFT),
}


@dataclass(frozen=True)
class Sorting:
    """How one kind of file sorts its rows.

    `question` takes a column with a label, and `keep` words the answer that such rows count.
    `counts` says whether they do, if the label is understood. A label that `stands_out` is looked
    at even among bins or customers. With `singly` each row stands for itself, as an order does.
    `likely_all` says that labels which are not understood more likely count than not.
    `quantities` are the words by which a quantity beside the taken one is still in doubt.
    """

    question: str
    keep: tuple[str, str]
    counts: Callable[[str], bool | None]
    stands_out: Callable[[str], bool]
    singly: bool = False
    likely_all: bool = False
    quantities: frozenset[str] = field(default_factory=lambda: frozenset({"quantity"}))


def settle_columns(
    ledger: Ledger, sorting: Sorting, when: Sequence[str] | None = None, amounts: bool = True
) -> None:
    """Leaves out rows and adjusts figures, as the free columns say or as the planner answers.

    `when` has each row's period, in a list. Without `amounts`, only a factor changes the figures.
    """
    keys = list(zip(ledger.owners, when, strict=True)) if when else list(ledger.owners)
    named = [at for at in ledger.free() if ledger.distinct(at) and not ledger.holds_dates(at)]
    # What is understood goes first, so that nothing is asked about rows that do not count.
    for at in sorted(named, key=lambda at: "status" not in ledger.said(at)):
        if not ledger.live:
            return
        column = _Column(ledger, at, sorting, keys)
        if column.is_amount():
            column.settle_amount(amounts)
        else:
            column.settle_labels()


def sort_by_label(
    ledger: Ledger, at: int, sorting: Sorting, counts: Callable[[str], bool | None] | None = None
) -> None:
    """Leaves out rows by their label in a column. Where `counts` gives None, it asks."""
    texts, (label, keep), title = ledger.labels(at), sorting.keep, ledger.title(at)
    sizes = Counter(texts[row] for row in ledger.live)
    known = {text: (counts or sorting.counts)(text) for text in sizes if text}
    usual = "" if True in known.values() else sizes.most_common(1)[0][0] if sizes else ""
    dropped = set()
    for text, counted in known.items():
        if counted is not True or len(known) <= _SOME:
            chosen = ledger.answers.choose(
                f"{title}.{text}",
                sorting.question.format(f"{shorten(title)} '{shorten(text)}'"),
                {label: keep, "Leave it out": "leave out"},
                {True: keep, False: "leave out", None: None}[counted],
                likely=keep if sorting.likely_all or text == usual else "leave out",
            )
            dropped |= set() if chosen == keep else {text}
    ledger.roles[at] = "status"
    ledger.leave_out((row for row in ledger.live if texts[row] in dropped), "status", at)


def keep_the_last(
    ledger: Ledger, at: int, keys: Sequence[object], order: Mapping[int, tuple[float, ...]]
) -> None:
    """Of the rows with one key, only those that come last in this `order`, which is by row."""
    last: dict[object, tuple[float, ...]] = {}
    for row, place in order.items():
        last[keys[row]] = max(place, last.get(keys[row], place))
    ledger.leave_out((r for r, place in order.items() if place < last[keys[r]]), "older count", at)


def parts_of(ledger: Ledger, keys: Sequence[object], but: int | None = None) -> list[object]:
    """By row: its key, with its bin, batch, customer and status."""
    columns = [
        ledger.labels(at)
        for at in range(len(ledger.headers))
        if at not in (but, ledger.key, *ledger.figure_columns) and not ledger.holds_dates(at)
        if ledger.roles.get(at) == "status"
        or (ledger.said(at) & (_PARTS | {"site"}) and ledger.is_label(at))
    ]
    return list(zip(keys, *columns, strict=True))


class _Column:
    """One free column, over the rows that still count. Rows with one key are being added."""

    def __init__(self, ledger: Ledger, at: int, sorting: Sorting, keys: Sequence[object]) -> None:
        self.ledger, self.at, self.sorting, self.keys = ledger, at, sorting, keys
        self.said, self.title = ledger.said(at), ledger.title(at)
        self.sample = [cell_text(cell).strip() for cell in ledger.distinct(at)]

    @cached_property
    def texts(self) -> dict[int, str]:
        texts = self.ledger.labels(self.at)
        return {row: texts[row] for row in self.ledger.live}

    @cached_property
    def labels(self) -> list[str]:
        """A blank is one of them."""
        return list(dict.fromkeys(self.texts.values()))

    def is_amount(self) -> bool:
        """Whole numbers that number the rows, or that come again and again, are labels."""
        ledger = self.ledger
        if ledger.is_label(self.at) or not ledger.holds_numbers(self.at):
            return "factor" in self.said and ledger.holds_numbers(self.at)
        if self.said or ledger.holds_shares(self.at) or not all(map(str.isdecimal, self.sample)):
            return True
        repeated = len(self.labels) <= _SOME and len(self.texts) >= 2 * len(self.labels)
        mostly_none = {"", "0"} & set(self.labels) and ledger.largest(self.at) > 9
        coded = repeated and not mostly_none and not ledger.has_other_units()
        return not (coded or self._counts_up() or self._are_long_numbers())

    def _counts_up(self) -> bool:
        """As the 1 and 2 of a count and its recount, or as times of day."""
        filled = [label for label in self.labels if label]
        if len(filled) > 1 and all(map(str.isdecimal, filled)):
            return max(map(int, filled)) - min(map(int, filled)) == len(filled) - 1
        return len(filled) > 1 and all(numbers.clock_hours(text) is not None for text in filled)

    def _are_long_numbers(self) -> bool:
        """As orders and batches have: all of one length, and no quantity's round figures."""
        lengths = set(map(len, self.sample))
        return len(lengths) == 1 and min(lengths) > 4 and not all(t[-1] == "0" for t in self.sample)

    def _follows(self, values: Mapping[int, object], evidence: int) -> bool:
        """Whether each product has one value, in enough rows for that to be no accident."""
        pairs = {(self.ledger.owners[row], value) for row, value in values.items()}
        return len(pairs) == len(dict(pairs)) and len(values) - len(pairs) >= evidence

    def _is_attribute(self) -> bool:
        owners = self.ledger.owners
        if not self._follows(self.texts, 0):
            return False
        one_each = len({self.keys[row] for row in self.texts}) == len(self.texts)
        return (
            (one_each and not self.sorting.singly)
            or self._follows(self.texts, _EVIDENCE)
            or self.ledger.products.describes({owners[r]: text for r, text in self.texts.items()})
        )

    def _tells_apart(self) -> bool:
        """Whether rows that are being added differ in it, and in no bin, batch or customer."""
        parts = parts_of(self.ledger, self.keys, but=self.at)
        pairs = {(parts[row], text) for row, text in self.texts.items()}
        return not self.sorting.singly and len(pairs) > len(dict(pairs))

    def _repeats_another(self) -> bool:
        """As a plant's name does beside its code."""
        for at in (at for at, role in self.ledger.roles.items() if role in ("status", "group")):
            theirs = self.ledger.labels(at)
            pairs = {(theirs[row], text) for row, text in self.texts.items()}
            if len(pairs) == len(dict(pairs)) and len(self.texts) > len(pairs):
                return True
        return False

    def settle_labels(self) -> None:
        ledger, sorting, said = self.ledger, self.sorting, self.said
        name = said & {"product", "description", "attribute"} and not said & (
            _PARTS | {"site", "status"}
        )
        status = "status" in said or ("blocked" in said and not sorting.singly)
        if name or (len(self.sample) > _MOST and sorting.singly and not status):
            return
        standing = set(filter(sorting.stands_out, self.sample))
        if status:
            sort_by_label(ledger, self.at, sorting)
        elif said & _HARMLESS or said >= {"order", "code"} or said == {"order"}:
            if standing and "party" not in said:  # a remark may say 'damaged' of anything
                sure: Callable[[str], bool | None] = (
                    (lambda _: None) if "remark" in said else sorting.counts
                )
                sort_by_label(
                    ledger, self.at, sorting, lambda t: sure(t) if t in standing else True
                )
        elif standing and len(self.sample) <= _MOST:
            sort_by_label(ledger, self.at, sorting)
        elif len(self.labels) > 1 and not self._repeats_another():
            self._settle_groups()

    def _settle_groups(self) -> None:
        count, rows = len(self.labels), len(self.texts)
        if "site" in self.said and count <= _MOST:
            sort_by_label(self.ledger, self.at, self.sorting, lambda _: None)
            return
        coded = count == rows and all(re.search(r"\d", label) for label in self.labels)
        if self._is_attribute() or (coded and (rows >= _EVIDENCE or self.sorting.singly)):
            return
        few = count <= _FEW or (count <= _SOME and rows >= 2 * count)
        if self._counts_up() or not few:
            if (few or rows >= 3 * count) and count <= 2 * _MOST and self._tells_apart():
                self._choose_one()
                return
            few = few and self.sorting.singly
        if few:
            sort_by_label(self.ledger, self.at, self.sorting)

    def _choose_one(self) -> None:
        ledger, counts_up = self.ledger, self._counts_up()
        choices = {
            "Add them all up": ALL,
            **({"Only the highest counts": LAST} if counts_up else {}),
        }
        choices |= {f"Only '{shorten(label)}' counts": label for label in self.labels if label}
        question = (
            f"Some rows of a product differ only in '{shorten(self.title)}': "
            f"{listing([shorten(label, 20) for label in self.labels if label])}. Which count?"
        )
        chosen = ledger.answers.choose(self.title, question, choices, likely=LAST * counts_up)
        if chosen == LAST:
            order = {
                r: (numbers.clock_hours(t) or ledger.peek(r, self.at),)
                for r, t in self.texts.items()
            }
            keep_the_last(ledger, self.at, parts_of(ledger, self.keys, but=self.at), order)
        elif chosen != ALL:
            ledger.leave_out((r for r, t in self.texts.items() if t != chosen), "status", self.at)
        ledger.roles[self.at] = "group"

    def settle_amount(self, amounts: bool) -> None:
        ledger, at, said = self.ledger, self.at, self.said
        share, default = ledger.holds_shares(at), None
        if "factor" in said and not share:
            default = "factor" if ledger.has_other_units() else None
            if not default and set(self.labels) <= {"", "1"}:
                return
        elif not amounts or words.has(words.BESIDE_THE_POINT, self.title):
            return
        elif share and self.sorting.singly and said & {"delivered", "open"}:
            default = "share off" if "delivered" in said else "share"
            if "open" in ledger.said(ledger.figure_columns[0]) or TAKE_OFF in ledger.roles.values():
                return
        elif not self._is_in_doubt(share):
            return
        fraction = share or (not said and ledger.largest(at) <= 100)
        values = ["unused", *(() if share else ("take off", "add", "factor"))]
        values += ("share off", "share") if fraction else ()
        taken = shorten(ledger.title(ledger.figure_columns[0]))
        chosen = ledger.answers.choose(
            self.title,
            f"What are the figures under '{shorten(self.title)}', beside those under '{taken}'?",
            {_CHANGES[value][0]: value for value in values},
            default,
            likely="factor" * (not share and ledger.has_other_units()),
        )
        if role := _CHANGES[chosen][1]:
            ledger.adjust(at, role)

    def _is_in_doubt(self, share: bool) -> bool:
        """Not if it is all zeros, nor if it follows the product, as a price or a weight does."""
        ledger = self.ledger
        if not share and (
            self.said - self.sorting.quantities or ledger.answers.was_asked("quantity")
        ):
            return False
        own = {row: ledger.peek(row, self.at) for row in self.texts}
        follows = (
            self._follows(self.texts, _EVIDENCE) and not share and not ledger.has_other_units()
        )
        if follows or not any(own.values()):
            return False
        ratios: dict[str, list[float]] = {}
        for row, value in own.items():
            if taken := ledger.peek(row, ledger.figure_columns[0]):
                ratios.setdefault(ledger.owners[row], []).append(value / taken)
        steady = all(
            math.isclose(min(r), max(r), rel_tol=_PROPORTIONAL) and r[0] for r in ratios.values()
        )
        if steady and all(each[0] == 1 for each in ratios.values()):
            return self.sorting.singly  # the same again, or an order list that is all delivered
        return not (steady and sum(len(each) - 1 for each in ratios.values()) >= _EVIDENCE)
