"""Between a scenario and the plain values of its file.

The file follows the dataclasses named here, field for field. So a new field needs a default, and
none is renamed or removed without a new format version and a migration.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from pydantic import ConfigDict, TypeAdapter, ValidationError

from elsp.exports.plan_file import plan_record
from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.model.facts import Facts
from elsp.model.plan import Cost, Ending, Plan, Run
from elsp.model.policies import Policy, Rates
from elsp.model.records import Records
from elsp.model.search import Progress
from elsp.model.week import MachineWeek
from elsp.planning import restated
from elsp.tables.table import Plant, Table
from elsp.work.scenario import MachineWork, Scenario
from elsp.work.study import Inputs, Result, Settings

_UNKNOWN = ("extra_forbidden", "unexpected_keyword_argument")  # pydantic's names for it
_RATES_OF_PLANS = {"traditional": "full", "fixed": "fixed", "flexible": "flexible"}


class UnknownKeyError(Exception):
    """A scenario file has keys that this release does not know."""

    def __init__(self, keys: list[str]) -> None:
        self.keys = keys


@dataclass(frozen=True)
class _Product:
    multiplier: int | None
    opening_stock: float


@dataclass(frozen=True)
class _Plan:
    """The part of a plan file that the table does not already give."""

    __pydantic_config__ = ConfigDict(strict=True, allow_inf_nan=False, extra="ignore")

    format: Literal["elsp-plan/1"]
    policy: Policy
    rates: Rates
    cost: Cost
    proven: bool
    ended: Ending
    cycle_length: float
    basic_period: float | None
    products: tuple[_Product, ...]
    runs: tuple[Run, ...]


@dataclass(frozen=True)
class _Inputs:
    """With no table, it has that of the work."""

    table: Table | None = None
    plant: Plant = field(default_factory=Plant)
    settings: Settings = field(default_factory=Settings)


@dataclass(frozen=True)
class _Result:
    inputs: _Inputs
    traditional: _Plan
    fixed: _Plan
    history: tuple[Progress, ...]
    flexible: _Plan | None = None


@dataclass(frozen=True)
class _Machine:
    plant: Plant
    settings: Settings
    result: _Result | None
    week: MachineWeek


@dataclass(frozen=True)
class _Scenario:
    __pydantic_config__ = ConfigDict(strict=True, allow_inf_nan=False, extra="forbid")

    inputs: Inputs
    result: _Result | None
    week: MachineWeek
    facts: Facts
    records: Records
    pinned: dict[str, _Result]
    machines: dict[str, _Machine] = field(default_factory=dict)
    defaults: Plant | None = None
    as_loaded: Table | None = None
    answers: dict[str, dict[str, str]] = field(default_factory=dict)
    kept_products: tuple[str, ...] = ()


_SCENARIO, _INPUTS, _WEEK = TypeAdapter(_Scenario), TypeAdapter(Inputs), TypeAdapter(MachineWeek)
_PLANT, _SETTINGS, _TABLE = TypeAdapter(Plant), TypeAdapter(Settings), TypeAdapter(Table)
_HISTORY = TypeAdapter(tuple[Progress, ...])
_FACTS, _RECORDS = TypeAdapter(Facts), TypeAdapter(Records)


def unknown_keys(error: ValidationError) -> list[str]:
    """List the keys that a file was refused for, as dotted paths."""
    return [".".join(map(str, e["loc"])) for e in error.errors() if e["type"] in _UNKNOWN]


def to_record(scenario: Scenario) -> dict[str, Any]:
    """Turn a scenario into the plain values of its file."""

    def result_record(result: Result) -> dict[str, Any]:
        repeated = {"table"} if result.inputs.table == scenario.inputs.table else None
        return {
            "inputs": _INPUTS.dump_python(result.inputs, mode="json", exclude=repeated),
            "traditional": plan_record(result.traditional),
            "fixed": plan_record(result.fixed),
            "flexible": result.flexible and plan_record(result.flexible),
            "history": _HISTORY.dump_python(result.history, mode="json"),
        }

    def machine_record(machine: MachineWork) -> dict[str, Any]:
        return {
            "plant": _PLANT.dump_python(machine.plant, mode="json"),
            "settings": _SETTINGS.dump_python(machine.settings, mode="json"),
            "result": machine.result and result_record(machine.result),
            "week": _WEEK.dump_python(machine.own, mode="json"),
        }

    return {
        "inputs": _INPUTS.dump_python(scenario.inputs, mode="json"),
        "week": _WEEK.dump_python(scenario.own, mode="json"),
        "facts": _FACTS.dump_python(scenario.facts, mode="json"),
        "records": _RECORDS.dump_python(scenario.records, mode="json"),
        "result": scenario.result and result_record(scenario.result),
        "pinned": {name: result_record(result) for name, result in scenario.pinned.items()},
        "machines": {name: machine_record(each) for name, each in scenario.machines.items()},
        "defaults": scenario.defaults and _PLANT.dump_python(scenario.defaults, mode="json"),
        "as_loaded": scenario.as_loaded and _TABLE.dump_python(scenario.as_loaded, mode="json"),
        "answers": scenario.answers,
        "kept_products": list(scenario.kept_products),
    }


def from_record(record: dict[str, Any]) -> Scenario:
    """Turn the plain values of a file back into a scenario."""
    saved = _SCENARIO.validate_json(json.dumps(record))
    most, table = ceilings.PINNED_SCENARIOS, saved.inputs.table
    ceilings.require_within("The number of kept scenarios", len(saved.pinned), 0, most)
    result = _result(saved.result, record["result"], "result", table) if saved.result else None
    pinned = {
        name: _result(pin, record["pinned"][name], f"pinned.{name}", table)
        for name, pin in saved.pinned.items()
    }
    machines = {
        name: _machine(each, record["machines"][name], f"machines.{name}", table)
        for name, each in saved.machines.items()
    }
    plant_wide = saved.defaults, saved.as_loaded, saved.answers
    weekly = saved.facts, saved.week, saved.records
    work = Scenario(saved.inputs, result, *weekly, pinned, machines, *plant_wide)
    return replace(work, kept_products=saved.kept_products)


def _machine(saved: _Machine, record: dict[str, Any], path: str, table: Table) -> MachineWork:
    path += ".result"
    result = _result(saved.result, record["result"], path, table) if saved.result else None
    return MachineWork(saved.plant, saved.settings, result, saved.week)


def _result(saved: _Result, record: dict[str, Any], path: str, table: Table) -> Result:
    inputs = Inputs(saved.inputs.table or table, saved.inputs.plant, saved.inputs.settings)
    kept = {name: plan for name in _RATES_OF_PLANS if (plan := getattr(saved, name))}
    policy = inputs.settings.policy
    if any((p.policy, p.rates) != (policy, _RATES_OF_PLANS[name]) for name, p in kept.items()):
        raise InputError("its plans are not those of its settings")
    plans = {name: _plan(plan, inputs) for name, plan in kept.items()}
    if "flexible" in plans:
        plans["flexible"] = replace(plans["flexible"], one_speed=plans["fixed"])
    for name, plan in plans.items():
        if unknown := list(_keys_beyond(record[name], plan_record(plan), f"{path}.{name}")):
            raise UnknownKeyError(unknown)
    return Result(inputs, history=saved.history, **plans)


def _keys_beyond(found: object, known: object, path: str) -> Iterator[str]:
    if isinstance(found, dict) and isinstance(known, dict):
        for key, value in found.items():
            if key not in known:
                yield f"{path}.{key}"
            elif isinstance(value, dict | list):
                yield from _keys_beyond(value, known[key], f"{path}.{key}")
    elif isinstance(found, list) and isinstance(known, list):
        for place, pair in enumerate(zip(found, known, strict=False)):
            yield from _keys_beyond(*pair, f"{path}.{place}")


def _plan(saved: _Plan, inputs: Inputs) -> Plan:
    """A file can be edited, so its bound and its claim of a proof are not taken on trust."""
    multipliers = tuple(product.multiplier or 0 for product in saved.products)
    plan = Plan(
        line=inputs.reading.line,
        policy=saved.policy,
        rates=saved.rates,
        cycle_length=saved.cycle_length,
        runs=saved.runs,
        opening_stock=tuple(product.opening_stock for product in saved.products),
        cost=saved.cost,
        lower_bound=0.0,
        basic_period=saved.basic_period,
        multipliers=multipliers if any(multipliers) else None,
        proven=saved.proven,
        ended=saved.ended,
    )
    return restated(plan, inputs.options)
