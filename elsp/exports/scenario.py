"""The scenario file, elsp-scenario/1: all of a planner's work in one JSON file.

The file follows the dataclasses named here, field for field. So a field of theirs is never renamed
or removed without a new format version and a migration; tests/data holds a sample of each version.
"""

import json
from dataclasses import dataclass, field, replace
from itertools import chain, count
from typing import Any, Literal

from pydantic import ConfigDict, TypeAdapter, ValidationError

from elsp.analysis.calendar import WorkingWeek
from elsp.analysis.study import Inputs, Result
from elsp.exports.plan_file import plan_record
from elsp.model import ceilings
from elsp.model.errors import ElspError, InputError
from elsp.model.plan import Cost, Ending, Plan, Run
from elsp.model.policies import Policy, Rates
from elsp.model.search import Progress
from elsp.model.units import shorten
from elsp.simulation import replay

FORMAT = "elsp-scenario/1"


@dataclass(frozen=True)
class Scenario:
    inputs: Inputs
    result: Result | None = None
    week: WorkingWeek = field(default_factory=WorkingWeek)
    pinned: dict[str, Result] = field(default_factory=dict)

    def dated(self) -> "Scenario":
        """With the default start date written down, so that the runs keep their dates."""
        if self.week.start or not self.inputs.table.has_units:
            return self
        return replace(self, week=replace(self.week, start=self.week.first_day))

    def with_result(self, result: Result) -> "Scenario":
        """A place in the old cycle means nothing in a new one."""
        rates = self.inputs.settings.rates
        same = self.result is not None and self.result.plan(rates).runs == result.plan(rates).runs
        week = self.week if same else replace(self.week, first_run=0)
        return replace(self, result=result, week=week)

    def pins_missing_from(self, other: "Scenario") -> dict[str, Result]:
        theirs = {name: pin.inputs for name, pin in other.pinned.items()}
        return {name: pin for name, pin in self.pinned.items() if theirs.get(name) != pin.inputs}

    def with_pins(self, more: dict[str, Result]) -> "Scenario":
        """A name that is taken gets a number."""
        pinned = dict(self.pinned)
        for name, pin in more.items():
            names = chain([name], (f"{name} ({copy})" for copy in count(2)))
            pinned[next(free for free in names if free not in pinned)] = pin
        if len(pinned) > ceilings.PINNED_SCENARIOS:
            raise InputError(
                f"That makes {len(pinned)} pinned scenarios, and the limit is "
                f"{ceilings.PINNED_SCENARIOS}. Remove some on the Compare page first."
            )
        return replace(self, pinned=pinned)


@dataclass(frozen=True)
class _SavedProduct:
    multiplier: int | None
    opening_stock: float


@dataclass(frozen=True)
class _SavedPlan:
    """The part of a plan file that the table does not already give."""

    format: Literal["elsp-plan/1"]
    policy: Policy
    rates: Rates
    cost: Cost
    lower_bound: float
    proven: bool
    ended: Ending
    cycle_length: float
    basic_period: float | None
    products: tuple[_SavedProduct, ...]
    runs: tuple[Run, ...]


@dataclass(frozen=True)
class _SavedResult:
    inputs: Inputs
    traditional: _SavedPlan
    fixed: _SavedPlan
    history: tuple[Progress, ...]


@dataclass(frozen=True)
class _Saved:
    __pydantic_config__ = ConfigDict(strict=True, allow_inf_nan=False)

    inputs: Inputs
    result: _SavedResult | None
    week: WorkingWeek
    pinned: dict[str, _SavedResult]


_SAVED = TypeAdapter(_Saved)
_INPUTS, _WEEK, _HISTORY = (
    TypeAdapter(Inputs),
    TypeAdapter(WorkingWeek),
    TypeAdapter(tuple[Progress, ...]),
)


def save(scenario: Scenario) -> bytes:
    def result_record(result: Result) -> dict[str, Any]:
        return {
            "inputs": _INPUTS.dump_python(result.inputs, mode="json"),
            "traditional": plan_record(result.traditional),
            "fixed": plan_record(result.fixed),
            "history": _HISTORY.dump_python(result.history, mode="json"),
        }

    record = {
        "format": FORMAT,
        "inputs": _INPUTS.dump_python(scenario.inputs, mode="json"),
        "week": _WEEK.dump_python(scenario.dated().week, mode="json"),
        "result": scenario.result and result_record(scenario.result),
        "pinned": {name: result_record(result) for name, result in scenario.pinned.items()},
    }
    data = json.dumps(record, separators=(",", ":")).encode()
    if len(data) > ceilings.SCENARIO_BYTES:  # never write what could not be opened
        raise InputError("This work is too large to save. Remove a pinned scenario.")
    return data


def looks_like_scenario(data: bytes, name: str) -> bool:
    return name.lower().endswith(".json") or data.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{")


def load(data: bytes, name: str) -> Scenario:
    """The scenario, with every plan in it replayed, or an InputError that says what is wrong."""
    name = shorten(name, 120)
    if len(data) > ceilings.SCENARIO_BYTES:
        raise InputError(
            f"{name} is over the limit of {ceilings.SCENARIO_BYTES // 10**6} MB for a scenario."
        )
    try:
        text = data.decode(json.detect_encoding(data))
        version = TypeAdapter(_Version).validate_json(text).format
    except ValueError:
        raise InputError(
            f"{name} is not a scenario file, or it is damaged. Open a file made by 'Save scenario'."
        ) from None
    if version != FORMAT:
        newer = version.startswith("elsp-scenario/")
        fix = "It is from a newer release: update elsp." if newer else "Open a saved scenario."
        raise InputError(f"{name} has the format '{shorten(version)}', not '{FORMAT}'. {fix}")
    try:
        return _scenario(_SAVED.validate_json(text))
    except ValidationError as error:
        first = error.errors()[0]
        problem = f"{shorten('.'.join(map(str, first['loc'])), 100)}: {first['msg']}"
    except ElspError as error:
        problem = error.faults[0].message.rstrip(".")
    except ArithmeticError:
        problem = "a number in it is out of range"
    raise InputError(f"{name} is damaged ({problem}). Open another copy, or load the table again.")


@dataclass(frozen=True)
class _Version:
    format: str


def _scenario(saved: _Saved) -> Scenario:
    ceilings.require_within(
        "The number of pinned scenarios", len(saved.pinned), 0, ceilings.PINNED_SCENARIOS
    )
    pinned = {name: _result(result) for name, result in saved.pinned.items()}
    return Scenario(
        saved.inputs, _result(saved.result) if saved.result else None, saved.week, pinned
    )


def _result(saved: _SavedResult) -> Result:
    plans = _plan(saved.traditional, saved.inputs), _plan(saved.fixed, saved.inputs)
    policy = saved.inputs.settings.policy
    if [(plan.policy, plan.rates) for plan in plans] != [(policy, "full"), (policy, "fixed")]:
        raise InputError("its plans are not those of its settings")
    return Result(saved.inputs, *plans, saved.history)


def _plan(saved: _SavedPlan, inputs: Inputs) -> Plan:
    multipliers = tuple(product.multiplier or 0 for product in saved.products)
    plan = Plan(
        line=inputs.reading.line,
        policy=saved.policy,
        rates=saved.rates,
        cycle_length=saved.cycle_length,
        runs=saved.runs,
        opening_stock=tuple(product.opening_stock for product in saved.products),
        cost=saved.cost,
        lower_bound=saved.lower_bound,
        basic_period=saved.basic_period,
        multipliers=multipliers if any(multipliers) else None,
        proven=saved.proven,
        ended=saved.ended,
    )
    if faults := replay(plan, inputs.options.period, inputs.options.max_multiplier):
        raise InputError(f"its plan does not run: {shorten(faults[0], 150)}")
    return plan
