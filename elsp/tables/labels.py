"""Match a product or a family as another sheet spells it."""

import re
from collections.abc import Callable, Iterable

from elsp.tables.table import Cell, cell_text, label_key


def _exact(cell: Cell) -> str:
    return cell_text(cell).strip()


def _loose(cell: Cell) -> str:
    """One export keeps a code's leading zeros, and another drops them. '500 ml' is '500ml'."""
    key = re.sub(r"^(\d+)\.0$", r"\1", label_key(cell).replace(" ", ""))  # as pandas writes one
    return key.lstrip("0") or key if key.isdecimal() else key


class Labels:
    """A looser match counts only where it leaves no doubt: 007 and 7 may both be products."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = list(dict.fromkeys(filter(None, names)))
        self._keys: dict[Callable[[Cell], str], dict[str, str | None]] = {}
        for key in (_exact, label_key, _loose):
            known = self._keys[key] = {}
            for name in self.names:
                known[key(name)] = None if key(name) in known else name

    def __len__(self) -> int:
        return len(self.names)

    def by_code(self, cell: Cell) -> str | None:
        return next(filter(None, (known.get(key(cell)) for key, known in self._keys.items())), None)

    def find(self, cell: Cell) -> str | None:
        """A subclass may know other ways to name them."""
        return self.by_code(cell)
