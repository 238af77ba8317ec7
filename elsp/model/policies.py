"""The two axes on which a plan is chosen: the shape of its cycle, and whether runs may slow."""

from dataclasses import dataclass
from typing import Literal, get_args

Policy = Literal["common-cycle", "basic-period", "staggered", "time-varying"]
Rates = Literal["full", "fixed", "flexible"]
POLICIES: tuple[Policy, ...] = get_args(Policy)
RATES: tuple[Rates, ...] = get_args(Rates)
ONE_SPEED_RATES: tuple[Rates, ...] = ("full", "fixed")  # the paper's, and a dated schedule's


@dataclass(frozen=True)
class PolicySpec:
    """`includes` lists the policies whose every plan is also a plan of this one.

    `seed_number` gives its searches their own random numbers, so it must never change. `proof`
    says what a proven plan of this policy is proven to be.
    """

    title: str
    includes: tuple[Policy, ...]
    has_periods: bool
    seed_number: int
    proof: str = ""


POLICY_SPECS: dict[Policy, PolicySpec] = {
    "common-cycle": PolicySpec(
        "Everything every cycle",
        includes=(),
        has_periods=True,
        seed_number=0,
        proof="optimal among plans that make everything once a cycle",
    ),
    "basic-period": PolicySpec(
        "All start in period 1",
        includes=(),
        has_periods=True,
        seed_number=1,
        proof="optimal under the paper's rules for the period and for slowing",
    ),
    "staggered": PolicySpec(
        "Staggered periods",
        includes=("common-cycle", "basic-period"),
        has_periods=True,
        seed_number=2,
    ),
    "time-varying": PolicySpec(
        "Free order, varying lots", includes=("staggered",), has_periods=False, seed_number=3
    ),
}
POLICY_NAMES: dict[Policy, str] = {policy: spec.title for policy, spec in POLICY_SPECS.items()}
RATE_NAMES: dict[Rates, str] = {"full": "top speed", "fixed": "slowed", "flexible": "two speeds"}
PAPER_RATE_NAMES: dict[Rates, str] = {
    "full": "traditional",
    "fixed": "fixed rate",
    "flexible": "flexible rate",
}


def one_speed(rates: Rates) -> Rates:
    """The rates that stand in for these where a run has one speed, as in a dated schedule."""
    return "fixed" if rates == "flexible" else rates
