"""Starting the Plan page's searches, and taking in what they find."""

from dataclasses import dataclass, replace

from elsp.analysis.plan import searching
from elsp.analysis.plan.searching import Cheaper
from elsp.model.errors import ElspError, InputError
from elsp.model.line import is_overloaded
from elsp.ui import jobs, state
from elsp.work.study import Inputs, Result

QUICK = 1.0  # seconds; a search that takes no longer may follow every edit
_EARLIER_RUNS = 3


@dataclass(frozen=True)
class LastSearch:
    """How the last search went. It counts only while `result` is the one on show.

    `cut_short` is what a stopped search had found, if `result` was better and has stayed.
    """

    result: Result | None
    before: Result | None = None
    cheaper: Cheaper | None = None
    stopped: bool = False
    cut_short: Result | None = None


def outcome() -> LastSearch:
    """What the last search found, and the result that came before it."""
    last, result = state.recall("outcome"), state.work().result
    if not last or (last.result is not result and last.result != result):
        return LastSearch(result)
    rates = state.work().inputs.settings.rates
    other_speed = last.cheaper and last.cheaper.before.inputs.settings.rates != rates
    return replace(last, cheaper=None) if other_speed else last


def running() -> jobs.Job[object] | None:
    """The Plan page's search, if there is one."""
    return jobs.current("plan")


def ready() -> bool:
    """Whether the table and the settings can be searched."""
    try:
        return not is_overloaded(state.work().inputs.reading.line)
    except InputError:
        return False


def is_fresh() -> bool:
    """Whether the plan on show answers the inputs, or was kept when their search was stopped."""
    inputs = state.work().inputs
    searches = tuple(filter(None, (state.work().result, outcome().cut_short)))
    return state.memo("fresh", (searches, inputs), lambda: any(s.answers(inputs) for s in searches))


def failure() -> ElspError | None:
    """Why the last search gave no plan, while the inputs are still those that it had."""
    failed, inputs = state.recall("no plan"), state.work().inputs
    same = failed and failed[0] == inputs.with_settings(rates=failed[0].settings.rates)
    return failed[1] if same else None


def _quick_kinds() -> set[tuple[str, str]]:
    return state.recall("quick", {_kind(state.opening_work().inputs)})


def is_quick() -> bool:
    """Whether a search of this table and kind of plan has been quick. The opening one is."""
    return _kind(state.work().inputs) in _quick_kinds()


def _kind(inputs: Inputs) -> tuple[str, str]:
    return inputs.table.source, inputs.settings.policy


def start(watched: bool = True) -> None:
    """The genetic algorithm is held back a little when `watched`, so that its curve is seen."""
    inputs, pace = state.work().inputs, None
    if watched and inputs.settings.policy == "basic-period":
        pace = searching.slow_pace if state.recall("slow") else searching.brisk_pace
    state.take("no plan")
    jobs.start("plan", inputs, searching.timed_run, inputs, pause=pace, record=bool(pace))


def start_unasked() -> None:
    """Search for a table that has no plan yet, and after each edit under 'Run as I type'."""
    work, job = state.work(), running()
    following = state.recall("as-i-type") and is_quick() and not is_fresh()
    if job and following and job.about != work.inputs:
        job = None
    if (work.result is None or following) and not job and not failure() and ready():
        start(watched=not following)
        if following and (job := running()):
            job.wait(QUICK)
            collect()


def look_for_cheaper() -> None:
    """Start the search for a cheaper plan.

    The settings change only when a cheaper plan is taken, so a reload cannot part the two.
    """
    work = state.work()
    if work.result and is_fresh():
        before = replace(work.result, inputs=work.inputs)
        jobs.start("plan", before, searching.cheaper, before, work.inputs.settings.rates)


def take_trade_off() -> None:
    """Take the cheaper plan that was offered, though it gives up a setting."""
    last = outcome()
    if last.cheaper and last.cheaper.trade_off and is_fresh():
        _adopt(last.cheaper.trade_off, "free order")
        state.remember("outcome", LastSearch(state.work().result, last.result))


def _adopt(result: Result, step: str) -> None:
    rates = state.work().inputs.settings.rates
    state.adopt(replace(result, inputs=result.inputs.with_settings(rates=rates)), step)


def collect() -> None:
    """Take in a finished search, on whichever page the visitor now is."""
    job = jobs.current("plan")
    if job is None or job.running:
        return
    jobs.forget("plan")
    if isinstance(job.about, Result):
        _collect_cheaper(job)
    elif job.error or not job.items:
        error = job.error or ElspError("The search was stopped before it began. Press Run.")
        state.remember("no plan", (job.about, error))
    else:
        _collect_run(*job.items[0])


def _collect_run(result: Result, seconds: float) -> None:
    held = state.work().result
    if seconds < QUICK and not result.cut_short:
        state.remember("quick", _quick_kinds() | {_kind(result.inputs)})
    taken = state.set_result(result)
    now = LastSearch(state.work().result, held) if taken else LastSearch(held, cut_short=result)
    state.remember("outcome", now)
    if (other := held if taken else result) and searching.has_curve(other):
        state.remember("earlier", _distinct([other, *state.recall("earlier", [])]))


def _distinct(runs: list[Result]) -> list[Result]:
    """The first run with each choice of settings, and no more than can be drawn."""
    kept: list[Result] = []
    for run in runs:
        if not any(run.answers(other.inputs) for other in kept):
            kept.append(run)
    return kept[: _EARLIER_RUNS + 1]


def earlier_runs(inputs: Inputs) -> list[Result]:
    """The last runs of the genetic algorithm on this line with other settings, stopped ones too."""
    held, line = state.work().result, inputs.reading.line
    runs = _distinct([*([held] if held and held.history else []), *state.recall("earlier", [])])
    return [r for r in runs if r.fixed.line == line and not r.answers(inputs)][:_EARLIER_RUNS]


def _collect_cheaper(job: jobs.Job[Cheaper]) -> None:
    held = state.work().result
    if job.error:
        state.refuse(job.error)
    elif not job.about.answers(state.work().inputs):
        state.notify("The inputs changed during the search for a cheaper plan, so it was dropped.")
    elif job.items:
        found = job.items[0]
        if found.improved:
            _adopt(found.kept, "cheaper plan")
        before = held if found.improved else None
        state.remember("outcome", LastSearch(state.work().result, before, found, job.stopped))
