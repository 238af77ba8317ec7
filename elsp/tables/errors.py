"""Faults that an answer puts right, with the answers that are possible."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import Any

from elsp.model.attributes import SETTINGS
from elsp.model.errors import Fault, InputError
from elsp.model.units import listing
from elsp.tables.table import Plant, Table

Apply = Callable[[Table, Plant], tuple[Table, Plant]]
ApplyText = Callable[[Table, Plant, str], tuple[Table, Plant]]
DECIMAL_FLAG = "--decimal '.' or --decimal ','"
DECIMAL_MARKS = {"Point: 1,250.5": ".", "Comma: 1.250,5": ","}


@dataclass(frozen=True)
class Answer:
    label: str
    apply: Apply


@dataclass(frozen=True)
class Question(Fault):
    """It is settled by one of `answers`, or by giving `typed` some text like `example`."""

    key: str = ""
    answers: tuple[Answer, ...] = field(default=(), compare=False)
    typed: ApplyText | None = field(default=None, compare=False)
    example: str = ""

    def __reduce__(self) -> tuple[Callable[[], Fault], tuple[()]]:
        """Functions cannot be sent to another process, so it arrives as a plain fault."""
        return partial(Fault, **{own.name: getattr(self, own.name) for own in fields(Fault)}), ()


def table_answer(label: str, change: Callable[[Table], Table]) -> Answer:
    return Answer(label, lambda table, plant: (change(table), plant))


def plant_answer(label: str, **settings: str) -> Answer:
    return Answer(label, lambda table, plant: (table, replace(plant, **settings)))


def setting_question(message: str, name: str, example: str, *answers: Answer) -> Question:
    """Asks for the text of one setting."""
    flag = f"{SETTINGS[name].option} {SETTINGS[name].metavar}"

    def typed(table: Table, plant: Plant, text: str) -> tuple[Table, Plant]:
        return table, replace(plant, **{name: text})

    return Question(message, flag, name, answers, typed, example, setting=name)


def decimal_question(message: str) -> Question:
    def answer(label: str, mark: Any) -> Answer:
        return table_answer(label, lambda table: replace(table, decimal=mark))

    answers = tuple(answer(label, mark) for label, mark in DECIMAL_MARKS.items())
    return Question(message, DECIMAL_FLAG, "decimal", answers)


class LoadQuestion(InputError):
    """Load again, with the keyword `option` set to one of the values in `answers`."""

    def __init__(self, fault: Fault, option: str, answers: dict[str, str]) -> None:
        self.option, self.answers = option, answers
        super().__init__(fault)


class WhichSheetError(LoadQuestion):
    """More than one sheet holds a product table."""

    def __init__(self, names: list[str]) -> None:
        self.names = names
        quoted = listing([f"'{name}'" for name in names], 10)
        fault = Fault(f"Sheets {quoted} each hold a table. Choose one.", "--sheet NAME")
        super().__init__(fault, "sheet", {name: name for name in names})
