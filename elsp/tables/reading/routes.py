"""Which machines can make each product, which of them does today, and which row says how.

A table may say so in four ways, and may mix them: a column of other machines, several machines in
one cell, a row for each product and machine, or a column of speeds for each machine.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from elsp.model.attributes import Field
from elsp.model.errors import InputError
from elsp.model.units import listing, shorten
from elsp.tables import numbers
from elsp.tables.fields import RATES
from elsp.tables.labels import Labels
from elsp.tables.table import Cell, Table, cell_text, is_blank, label_key
from elsp.tables.vocabulary import SWITCH_WORDS, has_speed, machine_list
from elsp.tables.vocabulary.words import SUMMARY

_PUNCTUATION = re.compile(r"[\W_]")
# These belong to the product and not to the machine, so one of its rows may give them for all.
_OF_THE_PRODUCT: set[Field | None] = {
    *("description", "family", "demand", "demand_sd", "holding_cost", "unit_cost", "max_cover"),
    *("safety_stock", "service_level", "make_to_order", "pallet_size", "pack_size", "on_hand"),
    *("unit_of_measure", None),
}


@dataclass(frozen=True)
class Route:
    """One product's rows: where it is made today, and which machines can make it.

    Rows are places in `Table.rows`.

    `rows` are all of its rows, and `unable` those for a machine that cannot make it. `made` are
    the rows that are planned today: one, or several if its demand is split between machines, the
    largest share first. `options` gives the row that describes it on each machine that can make it.
    """

    product: str
    rows: tuple[int, ...]
    unable: tuple[int, ...]
    made: tuple[int, ...]
    options: dict[str, int]


def _is_filled(cell: Cell) -> bool:
    """Neither empty nor 0. A cell that is no number counts, so that it is refused later."""
    return not is_blank(cell) and _size(cell) != 0


def _size(cell: Cell) -> float | None:
    """For comparing the cells of one column, where the decimal mark seldom changes the order."""
    typed = numbers.parse(cell)
    return typed.value(".") if typed else None


def _lists_among(cells: Sequence[str]) -> dict[str, list[str]]:
    """The cells of the machine column that list several machines, each with their names.

    A name may hold a comma, so each part must be a machine in another row, or numbered like one.
    """
    parts = {cell: machine_list(cell.replace("/", ";")) for cell in set(cells)}
    alone = {_stem(cell) for cell, names in parts.items() if len(names) == 1}
    return {
        cell: names
        for cell, names in parts.items()
        if len(names) > 1 and all(_stem(name) and _stem(name) in alone for name in names)
    }


def _stem(machine: str) -> str:
    """What 'L1' and 'l-2' have in common."""
    return re.sub(r"\d+", "0", _PUNCTUATION.sub("", label_key(machine)))


class Routes:
    """The routes of all products with a demand, in the table's order."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self._speeds = {
            c.per: at for at, c in enumerate(table.columns) if c.field == "machine_speed"
        }
        self._spellings: dict[str, str] = {}
        own = ["" if is_blank(cell) else cell_text(cell) for cell in table.cells("machine")]
        lists = _lists_among(own)
        self.listed_after = [lists.get(name, [])[1:] for name in own]
        own = [lists[name][0] if name in lists else name for name in own]
        for name in own:
            self._spellings.setdefault(label_key(name), name.strip())
        self._known = Labels(self._spellings.values())
        self.machine_of = [self.spelled(name) for name in own]
        self._speeds = {self.spelled(name): at for name, at in self._speeds.items()}
        self._demand, self._others = table.cells("demand"), table.cells("alt_machine")
        self._rate = table.cells(next(filter(table.column, RATES), RATES[0]))
        self._capable = _switches(table.cells("capable"))
        self._marked = [SWITCH_WORDS.get(label_key(cell)) for cell in table.cells("runs_today")]
        groups: dict[str, list[int]] = {}
        for row, cell in enumerate(table.cells("product")):
            if not (is_blank(cell) or SUMMARY.fullmatch(own[row])):
                groups.setdefault(cell_text(cell).strip(), []).append(row)
        self.all = [
            self._route(product, rows)
            for product, rows in groups.items()
            if any(_is_filled(self._demand[row]) for row in rows)
        ]

    def spelled(self, machine: str) -> str:
        """A machine's name as the table first has it. 'p400t' is 'P-400T'."""
        key = label_key(machine)
        if key not in self._spellings:
            bare = _PUNCTUATION.sub("", key)
            alike = [
                name for name in self._known.names if _PUNCTUATION.sub("", label_key(name)) == bare
            ]
            found = self._known.find(machine) or (alike[0] if len(alike) == 1 and bare else "")
            self._spellings[key] = found or machine.strip()
        return self._spellings[key]

    def is_on_several(self, rows: Sequence[int]) -> bool:
        return len({self.machine_of[row] for row in rows} - {""}) > 1

    def has_one_demand(self, rows: Sequence[int]) -> bool:
        return len({numbers.parse(self._demand[row]) or self._demand[row] for row in rows}) == 1

    def _with_demand(self, rows: Sequence[int]) -> list[int]:
        return [row for row in rows if _is_filled(self._demand[row])]

    def loaded(self, route: Route) -> list[int]:
        """Its rows that have a demand, on machines that can make it."""
        return self._with_demand([row for row in route.rows if row not in route.unable])

    def is_marked(self, row: int) -> bool:
        return bool(self._marked[row])

    def in_matrix(self, row: int, machine: str) -> bool:
        at = self._speeds.get(machine)
        return at is not None and has_speed(self.table.rows[row][at])

    def others(self, row: int) -> list[str]:
        """The machines after the first in the row's own cell, and in its column of others."""
        cell = self._others[row]
        whole = self._known.find(cell)  # a name may hold a comma
        names = [*self.listed_after[row], *([whole] if whole else machine_list(cell))]
        return list(dict.fromkeys(self.spelled(p) for name in names for p in self._slashed(name)))

    def _slashed(self, name: str) -> list[str]:
        """'L1/L2' is two machines if the table knows one of them, and else a name."""
        parts = machine_list(name.replace("/", ";"))
        return parts if any(map(self._known.find, parts)) and not self._known.find(name) else [name]

    def _has_speed(self, row: int, machine: str) -> bool:
        return has_speed(self._rate[row]) or self.in_matrix(row, machine)

    def _route(self, product: str, rows: list[int]) -> Route:
        able = [row for row in rows if self._capable[row]]
        made = self._with_demand(able)
        if self.is_on_several(rows):
            repeated = self.table.machine_demand == "repeated"
            timed = [row for row in able if self._has_speed(row, self.machine_of[row])]
            # A row with a share of the demand and no speed stays, to be refused by name.
            able = [r for r in able if r in timed or not timed or (r in made and not repeated)]
            made = self._made(able, repeated)
        options = {self.machine_of[row]: row for row in reversed(able)}
        options |= {self.machine_of[row]: row for row in made}
        for row in (*made, *able):
            for machine in self.others(row):
                if not self._speeds or self._has_speed(row, machine):
                    options.setdefault(machine, row)
        for machine in self._speeds if made else ():
            if self.in_matrix(made[0], machine):
                options.setdefault(machine, made[0])
        unable = [row for row in rows if row not in able]
        for machine in {"", *(self.machine_of[row] for row in unable if not self._capable[row])}:
            if not any(self.machine_of[row] == machine != "" for row in able):
                options.pop(machine, None)
        return Route(product, tuple(rows), tuple(unable), tuple(made), options)

    def _made(self, able: list[int], repeated: bool) -> list[int]:
        loaded = self._with_demand(able)
        if len(loaded) > 1 and not repeated:
            return sorted(loaded, key=lambda row: -(_size(self._demand[row]) or 0))
        chosen = ([row for row in able if self._marked[row]] or loaded or able)[:1]
        # A second row for the same machine stays, to be refused as a double.
        doubles = [r for r in loaded if r not in chosen and not self.is_on_several([r, *chosen])]
        return chosen + doubles

    def is_split(self, route: Route) -> bool:
        return self.is_on_several(route.made)

    def filled_table(self) -> Table:
        """With a product's own figures, such as its demand, in each of its machines' rows."""
        shared = [route for route in self.all if self.is_on_several(route.rows)]
        rows = list(self.table.rows)
        for route in shared:
            if not self.is_split(route):
                self._fill(rows, route)
        return replace(self.table, rows=tuple(rows)) if shared else self.table

    def _fill(self, rows: list[tuple[Cell, ...]], route: Route) -> None:
        sources = [rows[row] for row in (*route.made, *route.rows)]
        own = {}
        for at, column in enumerate(self.table.columns):
            if column.field in _OF_THE_PRODUCT:
                counts = _is_filled if column.field == "demand" else lambda c: not is_blank(c)
                own[at] = counts, next((row[at] for row in sources if counts(row[at])), "")
        for row in route.rows:
            rows[row] = tuple(
                own[at][1] if at in own and not own[at][0](cell) else cell
                for at, cell in enumerate(rows[row])
            )

    def moved(self, moves: Mapping[str, str]) -> Table:
        """With these products on other machines. No product's demand may be split."""
        routes = {route.product: route for route in self.all}
        changes = [
            change
            for product, machine in moves.items()
            for change in self._move(product, routes.get(product), self.spelled(machine))
        ]
        table = self.table
        for field in dict.fromkeys(field for _, field, _ in changes):
            table = table.with_field(field)
        return table.with_cells(changes)

    def _move(
        self, product: str, route: Route | None, machine: str
    ) -> Iterator[tuple[int, Field, Cell]]:
        if route is None or machine not in route.options:
            can = listing(list(route.options), 12) if route else ""
            raise InputError(
                f"{shorten(product)} cannot be moved to {shorten(machine)}. "
                + (f"It can run on {can}." if can else "No machine in the table makes it.")
            )
        row = route.options[machine]
        if route.made != (row,):
            yield from ((r, "runs_today", "yes" if r == row else "no") for r in route.rows)
        if (old := self.machine_of[row]) != machine:
            yield row, "machine", machine
            others = [name for name in self.others(row) if name not in (old, machine)]
            others += [old] if old and not self.in_matrix(row, old) else []
            if others != self.others(row) or self.listed_after[row]:
                yield row, "alt_machine", "; ".join(others)


@lru_cache(maxsize=4)
def routes_of(table: Table) -> Routes:
    """Every product's route, worked out once for a table.

    One reading asks several times, and a table may have 10,000 rows.
    """
    return Routes(table)


def _switches(cells: list[Cell]) -> list[bool]:
    """Where rows are only ticked, a blank is a no. Beside a written no, it is a yes."""
    said = [None if is_blank(cell) else SWITCH_WORDS.get(label_key(cell), True) for cell in cells]
    blank = False in said or True not in said
    return [blank if answer is None else answer for answer in said]
