"""From all the changeover tables and settings to the time and cost of every pair of products."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from elsp.model import ceilings
from elsp.model.changeovers import FORBIDDEN, Changeovers
from elsp.model.errors import Fault, InputError
from elsp.model.units import listing, shorten
from elsp.tables.attachments import ChangeoverKind
from elsp.tables.labels import Labels
from elsp.tables.reading import changeovers
from elsp.tables.reading.cells import CellReader
from elsp.tables.reading.changeovers.rules import PairRule, RuleReader, Square
from elsp.tables.reading.plant import PlantValues

_FAMILY_SETTINGS = ("within_family", "between_families")


def has_rules(cells: CellReader, plant: PlantValues) -> bool:
    """Whether any table or setting makes changeovers depend on the product before."""
    return bool(cells.table.changeovers or set(_FAMILY_SETTINGS) & set(plant.figures))


def read_rules(
    cells: CellReader,
    rows: tuple[int, ...],
    launches: tuple[int, ...],
    plant: PlantValues,
    machine: str,
) -> list[PairRule]:
    """What is unclear is added to the faults of `cells`."""
    if not has_rules(cells, plant):
        return []
    if len(rows) > ceilings.CHANGEOVER_PRODUCTS:
        raise InputError(
            f"There are changeovers between {len(rows):,} products, and the limit is "
            f"{ceilings.CHANGEOVER_PRODUCTS:,}. Plan one line at a time, or group products."
        )
    rules: list[PairRule] = []
    own: list[PairRule] = []
    for index, matrix in enumerate(cells.table.changeovers):
        is_own = bool(machine and Labels([machine]).find(matrix.machine))
        if is_own or not (matrix.machine and machine):
            try:
                rule = RuleReader(cells, index, plant.time).rule(rows, launches)
                (own if is_own else rules).append(rule)
            except InputError as error:
                cells.faults += [replace(fault, changeovers=index) for fault in error.faults]
    rules = [_outside(rule, own) for rule in rules] + own
    within, between = (np.nan if (v := plant.value(n)) is None else v for n in _FAMILY_SETTINGS)
    at = cells.table.index("family")
    if at is not None and not np.isnan([within, between]).all():
        values = changeovers.values_of(cells.table, at)
        families = np.array([values[row] for row in (*rows, *launches)], dtype=object)
        # A product with no family is a family of its own.
        same = (families[:, None] == families) & (families != "") | np.eye(
            len(families), dtype=bool
        )
        rules.append(PairRule("time", at, np.where(same, within, between)))
    return rules


def _outside(rule: PairRule, own: list[PairRule]) -> PairRule:
    """A plant's rule, without the pairs for which the machine has an entry by the same labels."""
    values = rule.values
    for other in own:
        if (other.kind, other.column) == (rule.kind, rule.column):
            values = np.where(np.isnan(other.values), values, np.nan)
    return replace(rule, values=values)


def families_of(cells: CellReader, rows: tuple[int, ...], rules: list[PairRule]) -> list[str]:
    """The family column, or else the attribute whose changeovers are the longest."""
    table = cells.table
    at = table.index("family")
    attributes = [
        r for r in rules if table.columns[r.column].field not in ("product", "description")
    ]
    if at is None and attributes:
        at = max(attributes, key=lambda r: (r.kind, r.values[np.isfinite(r.values)].sum())).column
    values = [""] * len(table.rows) if at is None else changeovers.values_of(table, at)
    return [values[row] for row in rows]


def combine(
    cells: CellReader,
    names: Sequence[str],
    rules: list[PairRule],
    own: dict[ChangeoverKind, list[float | None]],
    add: bool,
) -> tuple[Changeovers, Changeovers | None]:
    """Work out the time and cost of every changeover from the tables and settings.

    Between the products with these `names`, and between all, if there are launches too.

    `own` has each one's setup time and cost, or None where the table gives none.
    """
    every = [
        _square(cells, [r for r in rules if r.kind == k], own[k], add) for k in ("time", "cost")
    ]
    time, cost = (square[: len(names), : len(names)] for square in every)
    forbidden = (time == FORBIDDEN) | (cost == FORBIDDEN)
    needed = time if not np.isnan(time).all() else cost
    gaps = np.isnan(needed) & ~forbidden & ~np.eye(len(names), dtype=bool)
    if gaps.any():
        pairs = [
            f"{shorten(names[i], 30)} to {shorten(names[j], 30)}" for i, j in np.argwhere(gaps)[:6]
        ]
        more = f", of {gaps.sum():,} such pairs" if gaps.sum() > len(pairs) else ""
        kind = "time" if needed is time else "cost"
        raise InputError(
            Fault(
                f"Nothing gives the changeover {kind} from {listing(pairs, 6)}{more}. Fill in "
                f"those entries, or give the products a changeover {kind} of their own.",
                f"--value setup_{kind}=VALUE for every pair that has none",
            )
        )
    free = np.isnan(cost) & ~forbidden & ~np.eye(len(names), dtype=bool)
    if free.any() and not np.isnan(cost).all():
        cells.notes.append(
            f"{free.sum():,} changeovers have no cost given, and cost only their time."
        )
    unknown = np.isnan(every[needed is cost]) & ~np.eye(len(every[0]), dtype=bool)
    if unknown[len(names) :].any() or unknown[:, len(names) :].any():
        cells.notes.append(
            "A product with no demand and no changeover of its own is given the longest one."
        )
    wheel = Changeovers(*(np.where(np.isnan(each), 0.0, each).tolist() for each in (time, cost)))
    if len(every[0]) == len(names):
        return wheel, None
    return wheel, Changeovers(*(_with_longest(each, len(names)).tolist() for each in every))


def _with_longest(square: Square, products: int) -> Square:
    """A launch's pairs that nothing gives are as bad as the worst that is allowed."""
    filler = np.full(square.shape, square[np.isfinite(square)].max(initial=0.0))
    filler[:products, :products] = 0.0
    np.fill_diagonal(filler, 0.0)
    return np.where(np.isnan(square), filler, square)


def _square(cells: CellReader, rules: list[PairRule], own: list[float | None], add: bool) -> Square:
    """For each pair: its own entry, else those for its attributes, else the plain setup."""
    setups = np.array(own, dtype=float)
    square = np.tile(setups, (len(own), 1))
    for by_product in (False, True):
        tables = [
            rule.values
            for rule in rules
            if (cells.table.columns[rule.column].field in ("product", "description")) == by_product
        ]
        if tables:
            largest = np.fmax.reduce(tables)
            square = np.where(np.isnan(largest), square, np.nansum(tables, 0) if add else largest)
    np.fill_diagonal(square, np.where(np.isnan(setups), square.diagonal(), setups))
    return square
