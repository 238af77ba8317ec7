"""The planner's answers about a file, and the questions that are still open."""

import shlex
from collections.abc import Mapping

from elsp.model.errors import Fault, InputError
from elsp.model.units import listing, shorten
from elsp.tables.errors import LoadQuestion
from elsp.tables.table import label_key
from elsp.tables.weekly.account import Decision, OpenQuestionsError

_MOST_OPTIONS = 4  # that a message spells out


class Answers:
    """`given` were just given, and must fit. A `saved` one that no longer fits is passed over.

    A key is like 'stock.quantity': the option that takes the file, and the point in doubt.
    """

    def __init__(self, option: str, given: Mapping[str, str], saved: Mapping[str, str]) -> None:
        self.option = option
        self._given = {label_key(key): value for key, value in given.items()}
        self._saved = {label_key(key): value for key, value in saved.items()}
        self.decisions: dict[str, Decision] = {}

    def choose(
        self, point: str, question: str, choices: Mapping[str, str], default: str | None = None
    ) -> str:
        """One of the values of `choices`. With no answer and no default, it asks."""
        key = f"{self.option}.{point.replace('=', ' ')}"
        values = {label_key(value): value for value in choices.values()}
        given = self._given.get(label_key(key))
        if given is not None and label_key(given) not in values:
            quoted = listing([f"'{shorten(value)}'" for value in values.values()], 12)
            raise InputError(f"The answer to {key} is '{shorten(given)}'. The choices: {quoted}.")
        answer = self._saved.get(label_key(key)) if given is None else given
        answer = None if answer is None else values.get(label_key(answer))
        chosen = default if answer is None else answer
        if chosen is None:
            options = [f"--answer {shlex.quote(f'{key}={value}')}" for value in values.values()]
            flag = " or ".join(options[:_MOST_OPTIONS]) + ", and so on" * bool(
                options[_MOST_OPTIONS:]
            )
            raise OpenQuestionsError(LoadQuestion(Fault(question, flag), key, dict(choices)))
        self.decisions[key] = Decision(key, question, dict(choices), chosen, answer is not None)
        return chosen

    def choose_each(
        self, points: Mapping[str, tuple[str, str | None]], choices: Mapping[str, str]
    ) -> dict[str, str]:
        """Each point has a question and a default. All that are open are asked together."""
        chosen, questions = {}, list[LoadQuestion]()
        for point, (question, default) in points.items():
            try:
                chosen[point] = self.choose(point, question, choices, default)
            except OpenQuestionsError as error:
                questions += error.questions
        if questions:
            raise OpenQuestionsError(*questions)
        return chosen

    def earlier(self, point: str) -> str:
        """The answer to a point that this file does not raise by itself, or ''."""
        key = label_key(f"{self.option}.{point}")
        return self._given.get(key) or self._saved.get(key, "")
