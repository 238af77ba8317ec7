"""What the floor is handed: every run by day and shift, among the stops and closures."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from elsp.analysis.week.days import Dated
from elsp.analysis.week.floor_entries import FloorEntry, clean_before, floor_entries, start_up_time
from elsp.model import run_rules
from elsp.model.errors import InputError
from elsp.model.line import Product, title_of
from elsp.model.moments import hours_text, time_text
from elsp.model.plan import Run
from elsp.model.timeline import to_second
from elsp.model.units import for_use
from elsp.model.week import DatedRun, Reason
from elsp.reports.rows import Rows
from elsp.tables.reading.machines import machine_names
from elsp.work.study import Inputs

_CHANGEOVER_AT, _CHANGEOVER_MINUTES = "Changeover at", "Changeover (min)"
_RELEASED = "All released"  # when the last of the lot may be sold
_SLOWED_BELOW = 0.995  # of top speed: anything faster would be printed as 100%
# What the floor reads about a run that is not simply in its usual place.
_REASONS: dict[Reason, str] = {
    "pulled forward": "earlier than usual",
    "delayed": "later than usual",
    "extra run": "between its usual turns",
    "built ahead": "built ahead",
    "bridge": "avoids a forbidden changeover",
    "frozen": "frozen",
    "carried over": "already running",
}


def shows_as_slowed(run: DatedRun | Run, product: Product) -> bool:
    """Whether a run is slow enough for the floor to be told."""
    return run.rate < _SLOWED_BELOW * product.production_rate


def run_note(run: DatedRun, product: Product) -> str:
    """The note beside a run: why it is there, and whether it is slowed."""
    share = run.rate / product.production_rate
    notes = (
        _REASONS.get(run.reason, ""),
        f"slowed to {share:.0%}" * shows_as_slowed(run, product),
        "outlasts its shelf life" * run.outlasts,
    )
    return "; ".join(filter(None, notes)).capitalize()


def notice_text(dated: Dated, entry: FloorEntry) -> str:
    """The words of an entry that does not begin a run."""
    hours = hours_text(entry.span.start, entry.span.end)
    if run := entry.run:
        title = title_of(dated.line, run.product)
        if entry.event == "run goes on":
            return f"Still on the line: {title}, until {time_text(run.end)}"
        return f"Clean {hours}" + f", and change over to {title}" * (run.after != run.product)
    if entry.event == "closed day":
        return "Closed"
    name = "Closed" if entry.event == "closed hours" else entry.event.capitalize()
    return f"{name} {hours}"


@dataclass(frozen=True)
class FloorList:
    """Dated runs as rows, for the page, the files and the terminal.

    `inputs` are those that gave the line of `dated`. `marks` are notes by product.
    """

    dated: Dated
    inputs: Inputs
    marks: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def _machines(self) -> list[str]:
        return machine_names(self.inputs.table)

    @cached_property
    def machine(self) -> str:
        """Empty if the table names none."""
        if len(self._machines) == 1:
            return self._machines[0]
        try:
            return self.inputs.reading.machine
        except InputError:
            return self.inputs.plant.line

    @cached_property
    def _speed_shares(self) -> Mapping[str, float]:
        return self.inputs.reading.speed_shares

    @cached_property
    def entries(self) -> list[FloorEntry]:
        return floor_entries(self.dated)

    @cached_property
    def multiples_header(self) -> str:
        """Of the column that counts a lot's multiples. Not every line fills them from tanks."""
        column = self.inputs.table.column("lot_multiple")
        return "Tanks" if column and "tank" in column.header.lower() else "Multiples"

    @property
    def _scrap_header(self) -> str:
        return self.dated.line.units.amount.title("Start-up scrap")

    @cached_property
    def _unused(self) -> set[str]:
        """The columns that would be empty on this line."""
        products = self.dated.line.products
        used = {
            "Order": any(run.number for run in self.dated.runs),
            "Description": any(product.description for product in products),
            self.multiples_header: any(product.lot_multiple for product in products),
            "Pallets": any(product.pallet_size for product in products),
            self._scrap_header: any(product.startup_loss for product in products),
            _RELEASED: any(product.release_time for product in products),
        }
        return {header for header, has_values in used.items() if not has_values}

    @property
    def key_headers(self) -> tuple[str, ...]:
        """The columns that a crew must see first."""
        return "Product", "Description", self.dated.line.units.amount.title("Quantity")

    def run_row(self, run: DatedRun) -> dict[str, object]:
        """The speed is the one to set on the machine, before efficiency and scrap."""
        line = self.dated.line
        product = line.products[line.index[run.product]]
        multiple, pallet = product.lot_multiple, product.pallet_size
        notes = run_note(run, product), self.marks.get(run.product)
        speed = run.rate / self._speed_shares.get(run.product, 1.0)
        scrap = product.startup_loss if start_up_time(self.dated, run) else None
        wait = run_rules.release_hours(line, product)
        row = {
            _CHANGEOVER_AT: run.setup_start if run.changeover_time else None,
            _CHANGEOVER_MINUTES: round(60 * run.changeover_time),
            "Product": product.name,
            "Description": product.description,
            "Start": run.start,
            "End": run.end,
            # A lot that has an order number is booked as it is. The wheel's own is a mean.
            line.units.amount.title("Quantity"): run.quantity
            if run.number
            else for_use(run.quantity),
            self.multiples_header: round(run.quantity / multiple, 2) if multiple else None,
            "Pallets": round(run.quantity / pallet, 1) if pallet else None,
            line.units.speed.title("Set speed"): for_use(speed),
            self._scrap_header: scrap and for_use(scrap),
            _RELEASED: to_second(run.end, wait) if wait else None,
            "Order": run.number,
            "Note": ". ".join(filter(None, notes)),
        }
        return {header: value for header, value in row.items() if header not in self._unused}

    def row(self, entry: FloorEntry) -> dict[str, object]:
        """An entry that does not begin a run has only a note."""
        shift = hours_text(entry.shift.start, entry.shift.end) if entry.shift else ""
        when: dict[str, object] = {"Day": entry.day, "Shift": shift}
        if entry.run and entry.event == "run":
            return when | self.run_row(entry.run) | self._after_its_clean(entry.run)
        return when | self._blank | {"Note": notice_text(self.dated, entry)}

    def _after_its_clean(self, run: DatedRun) -> dict[str, object]:
        """A clean has a row of its own, which leaves only the start-up to the run's row."""
        if not (clean := clean_before(self.dated, run)):
            return {}
        minutes = round(60 * start_up_time(self.dated, run))
        return {_CHANGEOVER_AT: clean.end if minutes else None, _CHANGEOVER_MINUTES: minutes}

    @cached_property
    def _blank(self) -> dict[str, object]:
        return dict.fromkeys(self.run_row(self.dated.runs[0]) if self.dated.runs else ())

    def rows(self) -> Rows:
        return [self.row(entry) for entry in self.entries]
