"""The scenario file: all of a planner's work in one JSON file. docs/saved-work.md describes it."""

import json
from typing import Any

from pydantic import ValidationError

from elsp.exports.scenario.migrations import FORMAT, MIGRATIONS, migrated
from elsp.exports.scenario.records import UnknownKeyError, from_record, to_record, unknown_keys
from elsp.exports.scenario.weeks_of_version_3 import with_records_in_force
from elsp.model import ceilings
from elsp.model.errors import ElspError, InputError
from elsp.model.units import listing, shorten
from elsp.work.scenario import Scenario

__all__ = ["FORMAT", "Scenario", "load", "looks_like_scenario", "save"]
_LIMIT = f"the limit of {ceilings.SCENARIO_BYTES // 10**6} MB for a scenario"


def save(scenario: Scenario) -> bytes:
    """Write the work as a scenario file."""
    record = {"format": FORMAT, **to_record(scenario.dated())}
    data = json.dumps(record, separators=(",", ":")).encode()
    if len(data) > ceilings.SCENARIO_BYTES:  # never write what could not be opened
        raise InputError(
            f"This work is too large to save: it is over {_LIMIT}. Remove a kept scenario."
        )
    return data


def looks_like_scenario(data: bytes, name: str) -> bool:
    """Whether a file is JSON, and so a scenario and not a table."""
    return name.lower().endswith(".json") or data.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{")


def load(data: bytes, name: str) -> Scenario:
    """The scenario, with every plan in it replayed, or an InputError that says what is wrong."""
    name = shorten(name, 120)
    record = _record(data, name)
    try:
        work = from_record(migrated(record))
        return work if record["format"] == FORMAT else with_records_in_force(work)
    except UnknownKeyError as error:
        raise _would_lose(name, error.keys) from None
    except ValidationError as error:
        if keys := unknown_keys(error):
            raise _would_lose(name, keys) from None
        first = error.errors()[0]
        problem = f"{shorten('.'.join(map(str, first['loc'])), 100)}: {first['msg']}"
    except ElspError as error:
        problem = shorten(error.faults[0].message, 300).rstrip(".")
    except ArithmeticError:
        problem = "a number in it is out of range"
    raise InputError(f"{name} is damaged ({problem}). Open another copy, or load the table again.")


def _would_lose(name: str, keys: list[str]) -> InputError:
    named = listing([f"'{shorten(key, 100)}'" for key in keys])
    return InputError(
        f"{name} holds what this release does not know, and would lose: {named}. "
        "Correct or remove that in the file, or update elsp."
    )


def _record(data: bytes, name: str) -> dict[str, Any]:
    if len(data) > ceilings.SCENARIO_BYTES:
        raise InputError(f"{name} is over {_LIMIT}.")
    try:
        record = json.loads(data)
    except (ValueError, RecursionError):
        record = None
    if not (isinstance(record, dict) and isinstance(version := record.get("format"), str)):
        raise InputError(
            f"{name} is not a scenario file, or it is damaged. Open a file made by 'Save scenario'."
        )
    if version != FORMAT and version not in MIGRATIONS:
        newer = version.startswith("elsp-scenario/")
        fix = "It is from a newer release: update elsp." if newer else "Open a saved scenario."
        raise InputError(f"{name} has the format '{shorten(version)}', not '{FORMAT}'. {fix}")
    return record
