"""The one type of question about a file, and the planner's answers to such questions."""

import shlex
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from functools import partial

from elsp.model.attributes import SETTINGS
from elsp.model.errors import Fault, InputError
from elsp.model.units import listing, shorten
from elsp.tables.table import Plant, Table, label_key

Apply = Callable[[Table, Plant], tuple[Table, Plant]]
ApplyText = Callable[[Table, Plant, str], tuple[Table, Plant]]
Saved = Mapping[str, Mapping[str, str]]  # by a file's shape, and then by the question's key

DECIMAL_FLAG = "--decimal '.' or --decimal ','"
DECIMAL_MARKS = {"Point: 1,250.5": ".", "Comma: 1.250,5": ","}
_MOST_OPTIONS = 4  # that a message spells out


@dataclass(frozen=True)
class Answer:
    """One possible answer to a question. `value` is how it is saved, and given on the command line.

    An answer about a table that has been loaded can `apply` itself to it. With any other, the file
    is read again.
    """

    label: str
    value: str
    apply: Apply | None = None


@dataclass(frozen=True)
class Question(Fault):
    """A doubt about a file that only the planner can settle.

    It is settled by one of `answers`, or by giving `typed` some text like `example`.

    `likely` is the value of the answer to have ready, or of the one that was taken.
    """

    key: str = ""
    answers: tuple[Answer, ...] = field(default=(), compare=False)
    typed: ApplyText | None = field(default=None, compare=False)
    example: str = ""
    _: KW_ONLY
    likely: str = ""

    @property
    def labels(self) -> dict[str, str]:
        """By value."""
        return {answer.value: answer.label for answer in self.answers}

    def answer(self, value: str) -> Answer | None:
        return next((a for a in self.answers if label_key(a.value) == label_key(value)), None)

    def require(self, value: str) -> Answer:
        if answer := self.answer(value):
            return answer
        quoted = listing([f"'{shorten(value)}'" for value in self.labels], 12)
        raise InputError(f"The answer to {self.key} is '{shorten(value)}'. The choices: {quoted}.")

    def __str__(self) -> str:
        """Where no option of its own settles it, --answer does. The likely answer comes first."""
        if self.flag or not self.answers:
            return super().__str__()
        values = sorted(self.labels, key=lambda value: value != self.likely)
        options = [f"--answer {shlex.quote(f'{self.key}={value}')}" for value in values]
        options[0] += " (likely)" * bool(self.likely)
        more = ", and so on" * bool(options[_MOST_OPTIONS:])
        return f"{self.message} Use {' or '.join(options[:_MOST_OPTIONS])}{more}."

    def __reduce__(self) -> tuple[Callable[[], Fault], tuple[()]]:
        """Functions cannot be sent to another process, so it arrives as a plain fault."""
        return partial(Fault, **{own.name: getattr(self, own.name) for own in fields(Fault)}), ()


def questions_in(error: InputError) -> list[Question]:
    """Those of an error's faults that are questions."""
    return [fault for fault in error.faults if isinstance(fault, Question)]


def table_answer(label: str, change: Callable[[Table], Table]) -> Answer:
    """An answer that changes the table."""
    return Answer(label, label, lambda table, plant: (change(table), plant))


def plant_answer(label: str, **settings: str) -> Answer:
    """An answer that changes the line's settings."""
    return Answer(label, label, lambda table, plant: (table, replace(plant, **settings)))


def setting_question(message: str, name: str, example: str, *answers: Answer) -> Question:
    """Asks for the text of one setting."""
    flag = f"{SETTINGS[name].option} {SETTINGS[name].metavar}"

    def typed(table: Table, plant: Plant, text: str) -> tuple[Table, Plant]:
        return table, replace(plant, **{name: text})

    return Question(message, flag, name, answers, typed, example, setting=name)


class Answers:
    """What is settled about one file while it is read, and what is still open.

    `given` were just given, and must fit. A `saved` one that no longer fits is passed over. A key
    is like 'stock.quantity': the `option` that takes the file, and the point in doubt. `shape` is
    set once the file's headers are known. `settled` has every point that could be read otherwise,
    and `said` those that the planner has answered.
    """

    def __init__(
        self, option: str = "", given: Mapping[str, str] | None = None, saved: Saved | None = None
    ) -> None:
        self.option, self.shape, self._saved = option, "", saved or {}
        self._given = {label_key(key): value for key, value in (given or {}).items()}
        self.open: dict[str, Question] = {}
        self.settled: dict[str, Question] = {}
        self.said: dict[str, Question] = {}
        self._for_this_file: set[str] = set()

    def key(self, point: str) -> str:
        return f"{self.option}.{point.replace('=', ' ')}"

    def choose(
        self,
        point: str,
        message: str,
        choices: Mapping[str, str],
        default: str | None = None,
        *,
        likely: str = "",
        flag: str = "",
        save: bool = True,
    ) -> str:
        """One of the values of `choices`, which are by label. With no `default`, it must be asked.

        While it is open, reading goes on with the first choice, to find the file's other questions.
        """
        key, answers = self.key(point), tuple(Answer(*choice) for choice in choices.items())
        question = Question(message, flag, key, answers, likely=likely or answers[0].value)
        given = self._given.get(label_key(key))
        answer = question.answer(self.earlier(point)) if given is None else question.require(given)
        chosen = answer.value if answer else default
        if chosen is None:
            self.open.setdefault(key, question)
            return answers[0].value
        self.settled[key] = replace(question, likely=chosen)
        if answer:
            self.said[key] = self.settled[key]
            self._for_this_file |= set() if save else {key}
        return chosen

    def earlier(self, point: str) -> str:
        """The answer that a point already has, or ''.

        What a column's label means, as in 'Plant.Leeds', and how the plant's systems encode text,
        still hold when an export gains a column.
        """
        key = label_key(self.key(point))
        others = self._saved.values() if "." in point or point == "encoding" else ()
        for answers in (self._given, self._saved.get(self.shape, {}), *others):
            if found := next((v for k, v in answers.items() if label_key(k) == key), ""):
                return found
        return ""

    def was_asked(self, point: str) -> bool:
        return self.key(point) in self.open or self.key(point) in self.said

    def to_save(self) -> dict[str, str]:
        return {
            key: each.likely for key, each in self.said.items() if key not in self._for_this_file
        }

    @contextmanager
    def together(self) -> Iterator[None]:
        """Ends with all the questions that are open. A refusal waits, as an answer may lift it."""
        try:
            yield
        except InputError as error:
            if not self.open:
                raise
            self.open |= {question.key: question for question in questions_in(error)}
        if self.open:
            raise InputError(*self.open.values())


def with_saved(saved: Saved, shape: str, new: Mapping[str, str]) -> dict[str, dict[str, str]]:
    """The answers by shape, with these for one of them."""
    kept = {each: dict(answers) for each, answers in saved.items()}
    return kept | {shape: kept.get(shape, {}) | dict(new)} if new else kept
