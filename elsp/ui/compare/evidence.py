"""The searches that the case against today's plan rests on, as jobs that pages share."""

from elsp.analysis.comparison import today
from elsp.analysis.comparison.case import Case, make_case
from elsp.planning.today import Today
from elsp.ui import jobs, state
from elsp.work.study import Result

FINDING_TODAY = "Working out today's plan"


def bare_case(result: Result) -> Case:
    """The case without today's plan, or anything else that needs a search."""
    inputs = state.work().inputs
    return state.memo("case", (inputs, result), lambda: make_case(inputs, result))


def today_job(case: Case, again: bool = False) -> jobs.Job[Today] | None:
    """The search for today's plan, which is started if need be.

    None unless today's plan is filled in.
    """
    if (question := case.today_question) is None:
        return None
    job = jobs.current("today")
    if job and job.about == question and not again:
        return job
    return jobs.start("today", question, today.answer, question)


def found_today(job: jobs.Job[Today] | None) -> Today | None:
    """Today's plan, once its search has finished.

    One that was cut short would flatter the wheel, so it does not count.
    """
    return job.items[-1] if job and job.items and not job.stopped else None


def is_finding_today(job: jobs.Job[Today] | None, key: str) -> bool:
    """Whether today's plan is being searched for. While it is, this shows a bar with Stop."""
    return bool(job and jobs.follow(job, key, lambda: (0.0, FINDING_TODAY), lambda: None))
