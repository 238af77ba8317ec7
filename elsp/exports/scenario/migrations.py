"""From each earlier version of the scenario file to the next. tests/data has a sample of each."""

from collections.abc import Callable
from typing import Any

FORMAT = "elsp-scenario/2"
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


MIGRATIONS: dict[str, Callable[[Record], Record]] = {"elsp-scenario/1": _from_version_1}


def migrated(record: Record) -> Record:
    """In today's version, without the key that names it."""
    while record["format"] != FORMAT:
        record = MIGRATIONS[record["format"]](record)
    return {key: value for key, value in record.items() if key != "format"}
