"""From each earlier version of the scenario file to the next. tests/data has a sample of each."""

from collections.abc import Callable
from typing import Any

from elsp.exports.scenario.table_rules import without_rules
from elsp.exports.scenario.weeks_of_version_3 import with_facts_and_records

FORMAT = "elsp-scenario/4"
Record = dict[str, Any]


def _part(record: object, key: str) -> Record:
    """Empty where the file is damaged, which the check after the migration will name."""
    part = record.get(key) if isinstance(record, dict) else None
    return part if isinstance(part, dict) else {}


def _from_version_1(record: Record) -> Record:
    """Its tables keep the rules that they were read by. Everything else that is new is optional."""
    for holder in (record, _part(record, "result"), *_part(record, "pinned").values()):
        _part(_part(holder, "inputs"), "table")["rules"] = 1
    return record | {"format": "elsp-scenario/2"}


def _from_version_2(record: Record) -> Record:
    """Its machines shared one week, and those not open kept their wheels among the pins."""
    plant, pinned = _part(_part(record, "inputs"), "plant"), _part(record, "pinned")
    week, machines = _part(record, "week"), {}
    for title, pin in list(pinned.items()):
        inputs = _part(pin, "inputs")
        name = _part(inputs, "plant").get("line")
        if name and title == f"Wheel of {name}" and name != plant.get("line"):
            products = [row.get("product") for row in _rows(_part(pin, "fixed"), "products")]
            machines[str(name)] = {
                "plant": inputs["plant"],
                "settings": inputs.get("settings", {}),
                "result": pinned.pop(title),
                "week": _take_runs(week, products),
            }
    defaults = plant | {"line": ""} if plant.get("line") else None
    return record | {"format": "elsp-scenario/3", "machines": machines, "defaults": defaults}


def _rows(record: Record, key: str) -> list[Record]:
    rows = record.get(key)
    return [row for row in rows if isinstance(row, dict)] if isinstance(rows, list) else []


def _take_runs(week: Record, products: list[object]) -> Record:
    """A week with the same calendar, to which all that concerns these products' runs is moved."""
    theirs = dict(week)
    for key in ("firm", "holds", "expected"):
        theirs[key] = [row for row in _rows(week, key) if row.get("product") in products]
        if theirs[key]:
            week[key] = [row for row in week[key] if row not in theirs[key]]
    for key in ("issued", "previous"):
        is_theirs = any(run.get("product") in products for run in _rows(_part(week, key), "runs"))
        (week if is_theirs else theirs)[key] = None
    (week if week.get("on_line") in products else theirs)["on_line"] = ""
    return theirs


def _from_version_3(record: Record) -> Record:
    return with_facts_and_records(without_rules(record)) | {"format": "elsp-scenario/4"}


MIGRATIONS: dict[str, Callable[[Record], Record]] = {
    "elsp-scenario/1": _from_version_1,
    "elsp-scenario/2": _from_version_2,
    "elsp-scenario/3": _from_version_3,
}


def migrated(record: Record) -> Record:
    """Bring a saved record up to today's version, without the key that names the version."""
    while record["format"] != FORMAT:
        record = MIGRATIONS[record["format"]](record)
    return {key: value for key, value in record.items() if key != "format"}
