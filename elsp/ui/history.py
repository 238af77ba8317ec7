"""The work, with the steps that led to it. Undo does not reach what has been handed over."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from elsp.work.handing_over import with_records_of
from elsp.work.scenario import Scenario

DEPTH = 100  # steps share what they leave unchanged, so each costs little


class UndoStep(NamedTuple):
    """What was done, and the work on the other side of it. One made in a grid has a `place`."""

    name: str
    work: Scenario
    place: object = None


@dataclass(frozen=True)
class UndoHistory:
    """The work, with the steps that Undo and Redo can take."""

    work: Scenario
    past: tuple[UndoStep, ...] = ()
    future: tuple[UndoStep, ...] = ()

    def after(self, name: str, work: Scenario) -> "UndoHistory":
        """With one more step, unless it changes nothing."""
        records = work.records.counting_on_from(self.work.records)
        work = work if records == work.records else replace(work, records=records)
        if work == self.work:
            return self
        return UndoHistory(work, (*self.past, UndoStep(name, self.work))[-DEPTH:])

    def amended(self, work: Scenario) -> "UndoHistory":
        """For what follows from the last step, such as the result of a search."""
        return replace(self, work=work)

    def placed(self, place: object) -> "UndoHistory":
        """With the place at which the last step was made."""
        return replace(self, past=(*self.past[:-1], self.past[-1]._replace(place=place)))

    def undone(self) -> "UndoHistory":
        if not self.past:
            return self
        step = self.past[-1]
        work = with_records_of(step.work, self.work)
        return UndoHistory(work, self.past[:-1], (*self.future, step._replace(work=self.work)))

    def redone(self) -> "UndoHistory":
        if not self.future:
            return self
        step = self.future[-1]
        work = with_records_of(step.work, self.work)
        return UndoHistory(work, (*self.past, step._replace(work=self.work)), self.future[:-1])
