"""A row's figures in the line's own units: working hours, and whatever its demand counts."""

from collections.abc import Sequence

from elsp.model.attributes import ATTRIBUTES, Field, kinds
from elsp.model.units import shorten
from elsp.tables import numbers
from elsp.tables.fields import RATES, ROUNDS, SIDE_FIELDS
from elsp.tables.reading.cells import CellReader
from elsp.tables.reading.figures import TypedFigure
from elsp.tables.reading.plant import PlantValues
from elsp.tables.reading.quantities import Ratio, conversion_question, factor
from elsp.tables.table import Column
from elsp.tables.vocabulary import SMALL_CHANGE, quantity_of, unit_of


class Converter:
    """What cannot be converted is added to the faults of `cells`."""

    def __init__(self, cells: CellReader, plant: PlantValues) -> None:
        self.cells, self.plant = cells, plant
        columns = [c for c in cells.table.columns if c.field and ATTRIBUTES[c.field].kind.quantity]
        counted = [c for c in columns if c.quantity and c.quantity not in ROUNDS]
        self._leading = sorted(counted, key=lambda c: (c.field != "demand", c.field not in RATES))
        self._packs = [
            (at, column)
            for at, column in enumerate(cells.table.columns)
            if column.field in ("pack_size", "pallet_size")
        ]
        self._rows: dict[int, tuple[str, str]] = {}
        self.currencies: dict[str, Field] = {}

    def quantity(self, rows: Sequence[int]) -> str:
        """What the plan counts."""
        bases = {self._base(row)[0] or "units" for row in rows}
        return bases.pop() if len(bases) == 1 else "units"

    def _base(self, row: int) -> tuple[str, str]:
        """What a row's demand counts, and the words that say how that is known."""
        if row not in self._rows:
            self._rows[row] = self._find_base(row)
        return self._rows[row]

    def _find_base(self, row: int) -> tuple[str, str]:
        cells, first = self.cells, next(iter(self._leading), Column(""))
        demand = cells.columns["demand"].name if "demand" in cells.columns else "the demand"
        if own := unit_of(cells.unit_cell(row, "demand"), kinds.DEMAND).quantity:
            return own, demand
        if first.field != "demand" and (own := quantity_of(cells.unit_cell(row, ""))):
            return own, demand
        only_a_limit = first.field not in ("demand", *RATES)
        if first.quantity == "pallets" and only_a_limit:  # pallets are seldom what demand counts
            return "units", demand
        return first.quantity, first.name

    def _ratios(self, row: int) -> list[Ratio]:
        base, ratios = self._base(row)[0] or "units", []
        for at, column in self._packs:
            typed = numbers.parse(self.cells.table.rows[row][at])
            if count := typed and typed.value(self.cells.decimal(column.field)):
                ratios.append(Ratio(column.per or "pallets", column.quantity or base, abs(count)))
        for name, own in ROUNDS.items():
            # One column serves, whether it is called pieces per cycle or batch size.
            field = next((f for f in (own, *ROUNDS.values()) if f in self.cells.columns), None)
            if field and (count := self.cells.peek(row, field)):
                ratios.append(Ratio(name, self.cells.columns[field].quantity or base, abs(count)))
        return [*ratios, *self.plant.conversions]

    def size(self, row: int, quantity: str, what: str) -> float:
        """How many of what the row's demand counts make one `quantity`, such as a pallet.

        `what` names the figure, for the question that is asked if this is not known.
        """
        base, source = self._base(row)
        if quantity in ROUNDS:
            base, source = base or "units", source if base else "the demand"
        found = 1.0 if quantity in ("", base) else factor(quantity, base, self._ratios(row))
        if found is None:
            own = f", for {shorten(self.cells.name(row))}" if self._packs else ""
            sides = f"{source} in {base} and {what} in {quantity}{own}"
            self.cells.faults.append(conversion_question(base, quantity, sides))
        return found or 1.0

    def pallet(self, row: int) -> float | None:
        """One pallet in what the row's demand counts, where that is pallets or a ratio says."""
        return factor("pallets", self._base(row)[0] or "units", self._ratios(row))

    def convert(self, row: int, figure: TypedFigure, kind: kinds.Kind, what: str) -> float:
        value = figure.value
        if kind.time:
            hours = self.plant.time.hours(figure.unit, kind.calendar)
            value = value * hours if kind.time > 0 else value / hours**-kind.time
        if kind.quantity:
            quantity = figure.quantity or quantity_of(self.cells.unit_cell(row, ""))
            value *= self.size(row, quantity, what) ** kind.quantity
        return value / 100 if figure.currency in SMALL_CHANGE else value

    def value(self, row: int, field: Field, figure: TypedFigure) -> float:
        if figure.currency and field not in SIDE_FIELDS:
            self.currencies.setdefault(figure.currency, field)
        return self.convert(row, figure, ATTRIBUTES[field].kind, self.cells.column(row, field).name)
