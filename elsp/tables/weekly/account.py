"""What was read from one of Monday's files, as data. `reports.week.account` puts it in words."""

import datetime as dt
from dataclasses import dataclass
from typing import Literal

from elsp.model.errors import InputError
from elsp.tables.errors import LoadQuestion

FileKind = Literal["count", "forecast", "orders"]
Role = Literal[
    "product",
    "stock",
    "taken off",
    "status",
    "count date",
    "expiry",
    "batch",
    "unit",
    "forecast",
    "past due",
    "period",
    "year",
    "series",
    "quantity",
    "due",
    "number",
    "extra",
]
LeftOutReason = Literal[
    "hidden",
    "header",
    "total",
    "no product",
    "unknown product",
    "no figure",
    "status",
    "expired",
    "older count",
    "other series",
    "repeat",
    "before the start",
    "no such week",
    "no date",
    "closed",
    "nothing open",
]
Topic = Literal[
    "encoding",
    "continued",
    "matched by name",
    "converted",
    "backlog",
    "counted earlier",
    "week ending",
    "spread",
    "summed by week",
    "before the start",
    "no such week",
    "due dates",
    "due by period",
    "outside",
    "overdue",
    "partly delivered",
]


@dataclass(frozen=True)
class ColumnUse:
    """A column with no `role` was not used. `values` are its labels, if it has only a few."""

    letter: str
    header: str
    role: Role | None
    values: tuple[str, ...] = ()


@dataclass(frozen=True)
class RowsLeftOut:
    """`rows` are numbered as in the file. `header` and `value` are of the cell that decided it.

    `names` are the rows' products or orders, as the file has them.
    """

    reason: LeftOutReason
    rows: tuple[int, ...]
    names: tuple[str, ...]
    quantity: float
    header: str = ""
    value: str = ""


@dataclass(frozen=True)
class Remark:
    """Something that was done to `count` rows or figures. `names` says to which."""

    topic: Topic
    count: int = 0
    names: tuple[str, ...] = ()


@dataclass(frozen=True)
class Decision:
    """A point on which the file can be read in several ways. `choices` maps labels to answers."""

    key: str
    question: str
    choices: dict[str, str]
    chosen: str
    answered: bool


@dataclass(frozen=True)
class Account:
    """Each of the file's `rows` is either among the `used`, or in one group of `left_out`.

    `added` has the products whose rows were added up, and `days` the first and last day that the
    file speaks of. Files with the same `shape` have the same headers, but for their dates.
    """

    kind: FileKind
    file: str
    sheet: str
    shape: str
    columns: tuple[ColumnUse, ...]
    rows: int
    used: int
    products: tuple[str, ...]
    added: tuple[str, ...]
    left_out: tuple[RowsLeftOut, ...]
    remarks: tuple[Remark, ...]
    decisions: tuple[Decision, ...]
    days: tuple[dt.date, dt.date] | None = None


class OpenQuestionsError(InputError):
    """Read the file again, with an answer under each question's `option`."""

    def __init__(self, *questions: LoadQuestion) -> None:
        self.questions = questions
        super().__init__(*(question.faults[0] for question in questions))
