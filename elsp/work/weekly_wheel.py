"""Steps that set up a plant's wheel in one click: weekly periods, and the wheel's length."""

from dataclasses import replace

from elsp.work.machines import set_settings
from elsp.work.scenario import Scenario

_WEEK = "1 week"


def is_weekly(work: Scenario) -> bool:
    """Whether the wheel is set to staggered periods of one week."""
    return (work.inputs.plant.period.strip(), work.inputs.settings.policy) == (_WEEK, "staggered")


def set_weekly(work: Scenario, weekly: bool) -> Scenario:
    """Switch the weekly wheel on or off.

    Only in staggered periods do products take turns over the weeks.

    With the period set free, a length in weeks would mean nothing, so that is set free too.
    """
    if not weekly:
        return set_settings(work, {"period": "", "wheel_length": ""})
    work = replace(work, inputs=work.inputs.with_settings(policy="staggered"))
    return set_settings(work, {"period": _WEEK})
