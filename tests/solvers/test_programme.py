import numpy as np
import pytest

from elsp.solvers import programme
from elsp.solvers.monitor import Monitor
from elsp.solvers.programme import Programme


def covering(monitor, size=60, **options):
    rng, made = np.random.default_rng(0), Programme(monitor, presolve="off", **options)
    columns = made.add_columns(rng.random(size))
    made.add_rows(size, 1, np.inf, (np.arange(size)[:, None], columns, rng.random((size, size))))
    return made


def test_terms_for_one_cell_add_up():
    made = Programme(Monitor())
    x = made.add_columns(np.array([1.0, 5.0]))
    made.add_rows(1, 6, np.inf, (0, x, 1), (0, x[0], 2))
    found = made.solve()
    assert (found.values.tolist(), found.duals.tolist()) == ([2, 0], [pytest.approx(1 / 3)])


def test_stop_reaches_a_solve_that_is_under_way(monkeypatch):
    monkeypatch.setattr(programme, "_ASK_EVERY", 0)
    assert covering(Monitor()).solve()
    monitor = Monitor(lambda progress: True)
    assert covering(monitor).solve() is None
    assert (monitor.ended, monitor.mishaps) == ("stopped", [])


def test_a_failure_is_recorded_and_no_solution_is_not():
    monitor = Monitor()
    impossible = Programme(monitor)
    impossible.add_rows(1, 2, 3, (0, impossible.add_columns(np.ones(1), 0, 1), 1))
    assert (impossible.solve(), monitor.mishaps) == (None, [])
    assert covering(monitor, time_limit=0.0).solve() is None
    assert monitor.mishaps == ["HiGHS: Time limit reached"]


@pytest.mark.parametrize("whole", [False, True])
def test_a_retry_leaves_the_method_as_it_was_and_spares_whole_numbers(monkeypatch, whole):
    made, methods = covering(Monitor(), size=5), []
    if whole:
        made.make_whole(np.arange(5))
    monkeypatch.setattr(made, "_run", lambda: methods.append(made.highs.getOptions().solver))
    monkeypatch.setattr(made.highs, "getModelStatus", lambda: programme._STATUS.kUnknown)
    made.solve()
    made.solve()
    assert methods == (["choose"] if whole else ["choose", "ipm"]) * 2


def test_a_callers_own_use_of_highs_with_more_threads_works_before_and_after():
    def callers():
        made = covering(Monitor(), threads=2)
        made.highs.run()
        return made.highs.modelStatusToString(made.highs.getModelStatus())

    assert covering(Monitor()).solve()
    assert callers() == "Optimal"
    assert covering(Monitor()).solve()
