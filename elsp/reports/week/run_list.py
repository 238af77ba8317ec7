"""The old names for the wheel as designed, until their last users have moved."""

from elsp.examples import example_table
from elsp.reports.rows import Rows
from elsp.reports.week.designed import DesignedReport
from elsp.scheduling.designed import DesignedList as RunList
from elsp.scheduling.designed import as_designed as run_list
from elsp.work.basis import Basis
from elsp.work.study import Inputs

__all__ = ["RunList", "job_rows", "run_list", "time_places"]


def _report(listed: RunList) -> DesignedReport:
    return DesignedReport(Basis(listed.plan, Inputs(example_table("paper"))), listed)


def job_rows(listed: RunList) -> Rows:
    return _report(listed).run_rows()


def time_places(listed: RunList) -> dict[str, int]:
    return _report(listed).decimals
