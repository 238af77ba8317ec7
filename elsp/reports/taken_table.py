"""What a later file changes, what came along from the last table, and where the two disagree."""

from collections.abc import Iterator
from typing import NamedTuple

from elsp.model.attributes import ATTRIBUTES, SETTINGS
from elsp.model.units import count_text, listing, number, shorten
from elsp.reports.rows import Rows
from elsp.tables import matching
from elsp.tables.sheets.totals import without_totals
from elsp.tables.table import Cell, Table, label_key
from elsp.work.own_entries import OwnEntry
from elsp.work.scenario import Scenario
from elsp.work.tables import TakenTable


def notice(taken: TakenTable) -> str:
    """Say what came along from the last table. Empty if nothing came along."""
    kept = "; ".join(_carried(taken)) if taken.carried else ""
    said = [f"Kept from your last table: {kept}."] if kept else []
    if disputed := [_disagreement(entry) for entry in taken.own_entries if entry.theirs]:
        said.append(f"The file disagrees, and yours is kept: {listing(disputed)}.")
    return " ".join(said)


def _carried(taken: TakenTable) -> list[str]:
    inputs = taken.work.inputs
    values = {setting.label: getattr(inputs.plant, name) for name, setting in SETTINGS.items()}
    values["Largest multiplier"] = inputs.settings.max_multiplier
    words = [f"{label.lower()} {shorten(str(value))}" for label, value in values.items() if value]
    if taken.later:  # its preview has shown those that follow the workbook
        words = ["your own settings"] * bool(words)
    if kinds := list(dict.fromkeys(entry.what.lower() for entry in taken.own_entries)):
        words.append(f"your own entries ({listing(kinds)})")
    if taken.work.facts.closures:
        words.append("the closed dates")
    if taken.work.records.machines:
        words.append("the wheel and its schedule")
    return words


def _disagreement(entry: OwnEntry) -> str:
    yours, theirs = shorten(entry.kept) or "blank", shorten(entry.theirs)
    return f"{shorten(entry.where)}, {entry.what.lower()}: {yours} (the file has {theirs})"


def entry_rows(taken: TakenTable) -> list[dict[str, str]]:
    """Every entry that was kept, those that the file disputes first."""
    entries = sorted(taken.own_entries, key=lambda entry: not entry.theirs)
    return [
        {"Where": e.where, "What": e.what, "Yours, kept": e.kept, "In the file": e.theirs}
        for e in entries
    ]


class Change(NamedTuple):
    """One figure that a later file would change."""

    where: str
    what: str
    before: str
    after: str


def preview(before: Scenario, taken: TakenTable, name: str) -> tuple[str, Rows]:
    """What a later file would do, in a few sentences and row by row. No rows if it does nothing."""
    old, new = before.inputs.table, taken.work.inputs.table
    titles = old.titles_by_name() | new.titles_by_name()
    added, dropped = (
        [
            shorten(titles[each], 40)
            for each in without_totals(list(dict.fromkeys(one.names())))
            if each not in others
        ]
        for one, others in ((new, set(old.names())), (old, set(new.names())))
    )
    settings, figures = _setting_changes(before, taken.work), list(_figure_changes(old, new))
    kind = "is a later export of this line" if taken.later == "export" else "updates the table"
    said = [f"{shorten(name)} {kind}."]
    said += [f"New: {listing(added, 3)}."] * bool(added)
    said += [f"No longer in it: {listing(dropped, 3)}."] * bool(dropped)
    said += [f"Not in the table, and left out: {listing(taken.strangers, 3)}."] * bool(
        taken.strangers
    )
    said += (note for note in taken.notes if not note.startswith("You said"))
    if settings:
        worded = dict.fromkeys(
            f"{c.what.lower()} from {c.before or 'none'} to {c.after or 'none'}" for c in settings
        )
        said.append(f"It changes {listing(list(worded))}.")
    if figures:
        kinds = listing(list(dict.fromkeys(c.what.partition(" (")[0].lower() for c in figures)))
        said.append(f"It changes {count_text(len(figures), 'figure')} ({kinds}).")
    if any(change.what.startswith(ATTRIBUTES["on_hand"].label) for change in figures):
        known = before.facts.stock and before.facts.stock == taken.work.facts.stock
        said.append(
            "Its stock was loaded before, so the newer stock stays."
            if known
            else "Its stock is taken as counted at the start of the schedule."
        )
    if kept := list(
        dict.fromkeys(entry.what.partition(" (")[0].lower() for entry in taken.own_entries)
    ):
        said.append(f"Your own entries stay: {listing(kept)}.")
    changes = [
        *settings,
        *(Change(title, "Product", "", "new") for title in added),
        *(Change(title, "Product", "", "dropped") for title in dropped),
        *(
            Change(e.where, e.what, e.kept, f"{e.kept} (yours stays; the file has {e.theirs})")
            for e in taken.own_entries
            if e.theirs
        ),
        *figures,
    ]
    said += [] if changes else ["Its figures are those that you have already."]
    return " ".join(said), [
        dict(zip(("Where", "What", "Now", "With the file"), c, strict=True)) for c in changes
    ]


def _setting_changes(before: Scenario, after: Scenario) -> list[Change]:
    plants = {before.machine: (before.inputs.plant, after.inputs.plant)}
    plants |= {name: (m.plant, after.machines[name].plant) for name, m in before.machines.items()}
    return [
        Change(machine or "Settings", setting.label, getattr(old, name), getattr(new, name))
        for machine, (old, new) in plants.items()
        for name, setting in SETTINGS.items()
        if getattr(old, name) != getattr(new, name)
    ]


def _figure_changes(old: Table, new: Table) -> Iterator[Change]:
    """Of the products that both have. The stock and the demand, which always change, come last."""
    keys, titles = matching.row_keys(new), new.titles()
    usual = ("demand", "demand_sd", "on_hand")
    for matrix in new.changeovers:
        what, at = f"Changeover {matrix.kind}", matching.counterpart(matrix, old.changeovers)
        if at is None:
            yield Change(matrix.name, what, "", "a new table")
            continue
        was = matching.pair_cells(old.changeovers[at])
        for pair, cell in matching.pair_cells(matrix).items():
            if cell != was.get(pair, cell) and not matching.same_cell(cell, was[pair]):
                yield Change(" to ".join(pair), what, _shown(was[pair]), _shown(cell))
    products = set(map(label_key, without_totals(old.names())))
    known = {key for key in matching.row_keys(old) if key[0] in products}
    # A product that had one row has it by no machine, but by that machine once it has several.
    had = zip(matching.row_keys(old), old.cells("machine"), strict=True)
    old_keys = {(key[0], label_key(machine)): key for key, machine in had}
    for key, title in zip(keys, titles, strict=True):
        if key[0] in products and key[1] and key not in old_keys:
            yield Change(f"{title}, {key[1].upper()}", "Row for a machine", "", "new")
    for at, column in sorted(enumerate(new.columns), key=lambda each: each[1].field in usual):
        place = matching.place_of(column, old)
        if column.field == "product" or not matching.is_used(new, at):
            continue
        cells, like = (
            matching.cells_by_key(old, place),
            column if place is None else old.columns[place],
        )
        for key, title, row in zip(keys, titles, new.rows, strict=True):
            old_key = key if key in known else old_keys.get(key, key)
            earlier = matching.in_column(cells.get(old_key, ""), like, column)
            if old_key in known and not matching.same_cell(earlier, row[at]):
                where = f"{title}, {key[1].upper()}" if key[1] else title
                yield Change(where, column.title, _shown(earlier), _shown(row[at]))


def _shown(cell: Cell) -> str:
    return number(cell, 6) if isinstance(cell, float) else cell
