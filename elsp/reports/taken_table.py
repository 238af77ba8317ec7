"""What came along to a new table, and where its file disagrees with the planner."""

from elsp.model.attributes import SETTINGS
from elsp.model.units import listing, shorten
from elsp.work.own_entries import OwnEntry
from elsp.work.tables import TakenTable


def notice(taken: TakenTable) -> str:
    """Empty if nothing came along."""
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
