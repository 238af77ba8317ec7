"""An old name, until its last user has moved."""

from elsp.reports.week.designed import DesignedReport
from elsp.scheduling.designed import DesignedList
from elsp.work.basis import Basis


def warnings(listed: DesignedList, basis: Basis) -> list[str]:
    return DesignedReport(basis, listed).warnings()
