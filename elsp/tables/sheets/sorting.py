"""The columns that no rule of a file's kind has taken, judged by what they hold.

A column could change the answer if it sorts the rows into a few groups, if it is all that tells
apart rows that are being added, or if it is a quantity or a share beside the one that was taken.
Such a column is understood or asked about. Words only spare the question.
"""

import math
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from elsp.model.units import listing, shorten
from elsp.tables import numbers, vocabulary
from elsp.tables.sheets.ledger import ADD, FACTOR, INSTEAD, SHARE_GONE, SHARE_LEFT, TAKE_OFF, Ledger
from elsp.tables.table import cell_text
from elsp.tables.vocabulary import headers, places, words

ALL, LAST = "all", "last"
_FEW = 6  # so many different labels are groups, however short the file
_SOME = 12  # and so many, if each comes twice on average
_MOST = 30  # a column with more is no status
_MOST_GROUPS = 60  # and one with more than this sorts the rows into no groups
_EVIDENCE = 4  # rows beyond one for each product, in which a column must follow the product
_CODE = 4  # characters: a longer label that only one row has is a description
_PROPORTIONAL = 0.02  # a value or a weight may be rounded
# Rows that differ in these are parts of one whole.
_PARTS = frozenset(("place", "batch", "party"))
# These only describe a row, unless its cells show otherwise.
_DESCRIBING = frozenset(("product", "description", "attribute", "serial", "order", "unit"))
# Figures under such a header are understood: each kind's own rules have taken or passed them.
_FIGURES = frozenset(
    "money measure total stock closing opening movement usable available counted blocked "  # noqa: SIM905
    "reserved expiry ordered open delivered cancelled actual forecast".split()
)
_CHANGES = {
    "unused": ("Something else: do not use it", ""),
    "take off": ("A part of it that does not count: take it off", TAKE_OFF),
    "add": ("More of the same: add it", ADD),
    "instead": ("The figure that holds, where there is one", INSTEAD),
    "factor": ("A factor that converts it to the table's unit", FACTOR),
    "code": ("A code, such as a status: ask which rows count", ""),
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
    Figures beside the taken ones are asked about under a `doubtful` word too. With
    `one_row_status`, a few unknown labels are asked about even if each product has only one row.
    """

    question: str
    keep: tuple[str, str]
    counts: Callable[[str], bool | None]
    stands_out: Callable[[str], bool]
    singly: bool = False
    likely_all: bool = False
    doubtful: frozenset[str] = frozenset()
    one_row_status: bool = False


def settle_columns(
    ledger: Ledger, sorting: Sorting, when: Sequence[str] | None = None, amounts: bool = True
) -> None:
    """Leaves out rows and adjusts figures, as the free columns say or as the planner answers.

    `when` has each row's period, in a list. Without `amounts`, only a factor changes the figures.
    """
    keys = list(zip(ledger.owners, when, strict=True)) if when else list(ledger.owners)
    named = [at for at in ledger.free() if ledger.distinct(at) and not ledger.holds_dates(at)]
    # This is judged on all rows, so that no answer turns a column into another question.
    holds_amounts = {at: _Column(ledger, at, sorting, keys).is_amount() for at in named}
    # What is understood goes first, so that nothing is asked about rows that do not count.
    for at in sorted(named, key=lambda at: "status" not in ledger.said(at)):
        column = _Column(ledger, at, sorting, keys)
        if ledger.live and holds_amounts[at]:
            column.settle_amount(amounts)
        elif ledger.live:
            column.settle_labels()


def sort_by_label(
    ledger: Ledger,
    at: int,
    sorting: Sorting,
    counts: Callable[[str], bool | None] | None = None,
    groups: Mapping[str, str] | None = None,
) -> None:
    """Leaves out rows by their label in a column. Where `counts` gives None, it asks.

    Labels that `groups` gives one name are settled together, under that name.
    """
    texts, (label, keep), title = ledger.labels(at), sorting.keep, ledger.title(at)
    if groups:
        texts = [groups.get(text, text) for text in texts]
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
    """Of the rows with one key, keep only those that come last in this `order`, given by row."""
    last: dict[object, tuple[float, ...]] = {}
    for row, place in order.items():
        last[keys[row]] = max(place, last.get(keys[row], place))
    ledger.leave_out((r for r, place in order.items() if place < last[keys[r]]), "older count", at)


def parts_of(ledger: Ledger, keys: Sequence[object], but: int | None = None) -> list[object]:
    """Each row's key, with its bin, batch, customer and status."""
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
        self.subject = words.subject(ledger.headers[at])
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
        if not ledger.holds_numbers(self.at) or "type" in self.subject:
            return False
        if ledger.holds_shares(self.at) or self._may_be_a_factor():
            return True
        if ledger.is_label(self.at):
            return False
        if self.said & {*_FIGURES, "quantity"} or not all(map(str.isdecimal, self.sample)):
            return True
        repeated = len(self.labels) <= _SOME and len(self.texts) >= 2 * len(self.labels)
        mostly_none = {"", "0"} & set(self.labels) and ledger.largest(self.at) > 1
        return bool(mostly_none) or not (repeated or self._counts_up() or self._are_long_numbers())

    def _may_be_a_factor(self) -> bool:
        """Beside a unit that the table cannot convert, any figure that is no price may do so."""
        named = self.subject & (words.LABELS - {"unit"} | {"order"}) or self.said & (
            _FIGURES - {"measure"}
        )
        return "factor" in self.said or (not named and None in self.ledger.row_sizes())

    def _counts_up(self) -> bool:
        """As the 1 and 2 of a count and its recount, or as times of day."""
        filled = [label for label in self.labels if label]
        if len(filled) > 1 and all(map(str.isdecimal, filled)):
            first, last = min(map(int, filled)), max(map(int, filled))
            return last - first == len(filled) - 1 or (first == 1 and last <= _FEW)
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
        groups = len(self.labels) < len(self.texts) or max(map(len, self.labels)) <= _CODE
        may_be_status = self.sorting.singly or (self.sorting.one_row_status and groups)
        return (
            (one_each and not may_be_status)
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
        ledger, sorting = self.ledger, self.sorting
        status = "status" in self.said or ("blocked" in self.said and not sorting.singly)
        many = len(self.sample) > _MOST
        if status and not (many and sorting.singly):
            sort_by_label(ledger, self.at, sorting)
        elif "party" in self.subject:
            return
        elif sites := self._sites():
            self._settle_sites(sites)
        elif self.subject & {*_PARTS, "remark"}:
            self._settle_odd_ones()
        elif self.subject & _DESCRIBING and not self._sorts_rows():
            return
        elif any(map(sorting.stands_out, self.sample)):
            if many:
                self._settle_odd_ones()
            else:
                sort_by_label(ledger, self.at, sorting)
        elif len(self.labels) > 1 and not self._repeats_another():
            self._settle_groups()

    def _sites(self) -> dict[str, str]:
        """Each label's plant, if the column names several. A bin's is ''.

        Beside a column of plants, a 'Location' is a place within one.
        """
        if not places.may_name_sites(self.title) or "place" not in self.subject:
            return {}
        if any("site" in words.subject(header) for header in self.ledger.headers):
            return {}
        usual = (label for label in self.labels if label and not self.sorting.stands_out(label))
        sites = {label: places.site_in(label) for label in usual}
        return sites if 1 < len(set(sites.values())) <= _MOST_GROUPS else {}

    def _settle_sites(self, sites: Mapping[str, str]) -> None:
        names, sorting = [name for name in dict.fromkeys(sites.values()) if name], self.sorting
        if len(names) > _SOME and self._all_count(names):
            self._settle_odd_ones()
            return
        # A name among bins is more likely one more place in this plant.
        sorting = replace(sorting, likely_all=sorting.likely_all or "" in sites.values())

        def counts(label: str) -> bool | None:
            return None if label in names else sorting.counts(label)

        sort_by_label(self.ledger, self.at, sorting, counts, sites)

    def _all_count(self, labels: Sequence[str]) -> bool:
        """Asks once about a column with too many labels to ask about each unbidden."""
        named = listing([shorten(label, 20) for label in labels if label])
        question = f"The column '{shorten(self.title)}' has {named}. Do the rows of all count?"
        choices = {
            "Yes: they are customers, bins or the like": ALL,
            "No, some are other plants or do not count: ask about each": "ask",
        }
        self.ledger.roles[self.at] = "group"
        return self.ledger.answers.choose(self.title, question, choices) == ALL

    def _may_be_groups(self) -> bool:
        """Whether labels come again, and are neither firms' names nor the numbers of orders."""
        filled = [label for label in self.labels if label]
        firms = sum(words.has(words.COMPANY, label) for label in filled)
        numbered = all(len(label) > _CODE and re.search(r"\d{3}", label) for label in filled)
        return len(self.labels) < len(self.texts) and 3 * firms < len(filled) and not numbered

    def _settle_odd_ones(self) -> None:
        """Any bin counts but one such as 'Quarantine'. A remark may say 'damaged' of anything."""

        def counts(label: str) -> bool | None:
            if label not in odd:
                return True
            return None if "remark" in self.subject else self.sorting.counts(label)

        if odd := set(filter(self.sorting.stands_out, self.sample)):
            sort_by_label(self.ledger, self.at, self.sorting, counts)

    def _sorts_rows(self) -> bool:
        """Whether it has a few labels that several products share, and that differ within one."""
        if len(self.sample) > _SOME or self.subject & {"serial", "order"}:
            return False
        pairs = {(self.ledger.owners[row], text) for row, text in self.texts.items() if text}
        return len(dict(pairs)) < len(pairs) > len({text for _, text in pairs})

    def _settle_groups(self) -> None:
        count, rows, ledger = len(self.labels), len(self.texts), self.ledger
        if count > _MOST_GROUPS:
            return
        if "site" in self.subject:
            if count <= _MOST or not self._all_count(self.labels):
                sort_by_label(ledger, self.at, self.sorting, lambda _: None)
            return
        few = count <= _FEW or (count <= _SOME and rows >= 2 * count)
        if few and any(self.sorting.counts(label) for label in self.labels if label):
            sort_by_label(ledger, self.at, self.sorting)  # 'OK' shows a column of statuses
            return
        # Codes that are different in every row number them, as of batches or orders.
        coded = count == rows > 2 and all(re.search(r"\d", label) for label in self.labels)
        if self._is_attribute() or (
            coded and len({ledger.owners[r] for r in self.texts}) + rows > _EVIDENCE
        ):
            return
        if (few and self._counts_up()) or (not few and 3 * count <= rows):
            if self._tells_apart():
                self._choose_one()
                return
            few = few and self.sorting.singly
        if few or (
            self.sorting.singly and self._may_be_groups() and not self._all_count(self.labels)
        ):
            sort_by_label(ledger, self.at, self.sorting)

    def _choose_one(self) -> None:
        ledger, counts_up = self.ledger, self._counts_up()
        choices = {
            "Add them all up": ALL,
            **({"Only the last of these, as of a recount": LAST} if counts_up else {}),
        }
        choices |= {f"Only '{shorten(label)}' counts": label for label in self.labels if label}
        question = (
            f"Some rows of a product differ only in '{shorten(self.title)}': "
            f"{listing([shorten(label, 20) for label in self.labels if label])}. Which to use?"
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
            default = "factor" if ledger.row_sizes() != {1} else None
            if not default and set(self.labels) <= {"", "1"}:
                return
        elif self._may_be_a_factor() and not share:
            pass
        elif not amounts or words.has(words.BESIDE_THE_POINT, self.title):
            return
        elif share and self.sorting.singly and said & {"delivered", "open"}:
            default = "share off" if "delivered" in said else "share"
            if "open" in ledger.said(ledger.figure_columns[0]) or TAKE_OFF in ledger.roles.values():
                return
        elif not self._is_in_doubt(share):
            return
        fraction = share or (not said & _FIGURES and ledger.largest(at) <= 100)
        values = ["unused", *(() if share else ("take off", "add", "instead", "factor"))]
        values += ("share off", "share") if fraction else ()
        values += ["code"] * (len(self.sample) <= _SOME and all(map(str.isdecimal, self.sample)))
        taken = shorten(ledger.title(ledger.figure_columns[0]))
        chosen = ledger.answers.choose(
            self.title,
            f"What are the figures under '{shorten(self.title)}', beside those under '{taken}'?",
            {_CHANGES[value][0]: value for value in values},
            default,
            likely="" if share else "factor" * self._may_be_a_factor(),
        )
        if role := _CHANGES[chosen][1]:
            ledger.adjust(at, role)
        elif chosen == "code":
            sort_by_label(ledger, at, self.sorting, lambda _: None)

    def _is_in_doubt(self, share: bool) -> bool:
        """Not if it is all zeros, nor if it follows the product, as a price or a weight does."""
        ledger = self.ledger
        known = self.said & (_FIGURES - self.sorting.doubtful) or ledger.answers.was_asked(
            "quantity"
        )
        # A minimum lot is the product's, and 'Pallets' the same figure once more.
        own_field = headers.recognise(self.title)[0] not in (None, "demand", "on_hand")
        if not share and (
            known
            or own_field
            or set(words.bare(self.title).split()) <= vocabulary.QUANTITIES.keys()
        ):
            return False
        own = {row: ledger.peek(row, self.at) for row in self.texts}
        if not any(own.values()) or (not share and self._follows(self.texts, _EVIDENCE)):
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
