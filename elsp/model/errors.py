"""Errors whose text is meant for the user."""

from dataclasses import KW_ONLY, dataclass


@dataclass(frozen=True)
class Fault:
    """One thing to put right. `flag` is the command-line option that settles it, if any.

    The rest say where it lies, where that is known: `row` is a place in the product table's rows,
    `field` the field of a column, `setting` a setting's name, and `changeovers` a place in the
    table's changeover tables.
    """

    message: str
    flag: str = ""
    _: KW_ONLY
    row: int | None = None
    field: str = ""
    setting: str = ""
    changeovers: int | None = None

    def __str__(self) -> str:
        return f"{self.message} Use {self.flag}." if self.flag else self.message


class ElspError(Exception):
    """The base of every error that elsp raises for its user.

    `faults` lists everything that is wrong, so that it can all be mended in one go.
    """

    def __init__(self, *faults: Fault | str) -> None:
        self.faults = tuple(Fault(f) if isinstance(f, str) else f for f in faults)
        super().__init__("\n".join(map(str, self.faults)))


class InputError(ElspError):
    """A table, file or setting cannot be used as it is."""


class NoPlanError(ElspError):
    """The input is sound, but no plan was found that fits the line and its limits."""


class CutShortError(NoPlanError):
    """The search was stopped, or ran out of time, before it had any plan."""
