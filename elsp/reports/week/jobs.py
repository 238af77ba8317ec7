"""The wheel as designed for a CSV file: one row for each changeover, and one for each run.

Scripts read this file, so its rows and columns keep their names and their places.
"""

from collections.abc import Iterator

from elsp.analysis.plan.figures import is_slowed
from elsp.model.plan import Run
from elsp.reports.rows import Rows
from elsp.scheduling.designed import DesignedList


def job_rows(listed: DesignedList) -> Rows:
    line, rows = listed.line, []
    units, described = line.units, any(product.description for product in line.products)
    for run, job, start, end in _jobs(listed):
        product, making = line.products[line.index[run.product]], job != "Changeover"
        row: dict[str, object] = {units.time.title("Start"): start, units.time.title("End"): end}
        if calendar := listed.calendar:
            begins = calendar.moment(start)
            stretches = calendar.stretches(begins, max(begins, calendar.moment(end, ending=True)))
            row = {"Start": begins, "End": stretches[-1].end}
        row |= {
            "Product": run.product,
            "Job": job,
            units.amount.title("Quantity"): run.quantity if making else None,
            units.speed.title("Speed"): run.rate if making else None,
            "% of top speed": 100 * run.rate / product.production_rate if making else None,
            units.time.title("Length"): end - start,
        }
        if calendar:
            row["Pauses"] = len(stretches) - 1 or None
        if described:
            row["Description"] = product.description
        rows.append(row)
    return rows


def _jobs(listed: DesignedList) -> Iterator[tuple[Run, str, float, float]]:
    """Each with its run, its name, and its start and end in line time."""
    line = listed.line
    for place, run in listed.repeated:
        if listed.plan.changeovers[place].time:
            yield run, "Changeover", run.setup_start, run.start
        slowed = is_slowed(run, line.products[line.index[run.product]])
        yield run, "Slowed run" if slowed else "Run", run.start, run.end
