import os
import subprocess
import sys
import time
from itertools import count

import pytest

from elsp import workers
from elsp.examples import example_table
from elsp.model.errors import ElspError, Fault, InputError
from elsp.model.search import Progress
from elsp.work import study
from elsp.workers import pool
from elsp.workers.messages import WorkerTask
from tests.helpers import ROOT


def step(number):
    return Progress("basic-period", "full", "generation", number, 10**9, None)


def own_pid(watcher):
    print("A stray line must not spoil the messages.")
    return os.getpid()


def counting(last, watcher):
    for number in count():
        if watcher(step(number)) or number == last:
            return number
    raise AssertionError


def squares(last, watcher):
    yield from (number * number for number in range(last))


def failing(error, watcher):
    raise error


def dying(watcher):
    os._exit(9)


def meeting(folder, name, watcher):
    """Ends only once both tasks are under way."""
    (folder / name).touch()
    while len(list(folder.iterdir())) < 2:
        time.sleep(0.01)
    return os.getpid()


def spreading(watcher):
    return {pid for _, pid in workers.spread(own_pid, [(), ()])} == {os.getpid()}


def items(work, *arguments, report=lambda _: None, command=lambda: "go", **how):
    return list(workers.stream(WorkerTask(work, arguments, **how), report, command))


def test_a_worker_is_another_process_and_is_used_again():
    assert items(own_pid) == items(own_pid) != [os.getpid()]


def test_a_search_gives_what_it_gives_here_with_every_step():
    inputs, heard, expected = study.Inputs(example_table("paper")), [], []
    found = items(study.run, inputs, report=heard.append, every_step=True)
    assert found == [study.run(inputs, expected.append)]
    bred = [[p for p in steps if p.phase == "generation"] for steps in (heard, expected)]
    assert bred[0] == bred[1] and len(bred[0]) > 2000


def test_a_generator_gives_its_items():
    assert items(squares, 4) == [0, 1, 4, 9]


def test_progress_is_thinned_but_ends_on_the_last_step():
    heard = []
    items(counting, 20_000, report=heard.append)
    assert (len(heard) < 2_000, heard[-1].step) == (True, 20_000)


@pytest.mark.parametrize("run", [workers.stream, workers.here])
def test_stop_reaches_the_work_and_not_the_next_task(run):
    heard = []
    (last,) = run(WorkerTask(counting, (None,)), heard.append, lambda: "stop" if heard else "go")
    assert last == heard[-1].step
    assert items(counting, 50) == [50]


def test_a_held_search_rests_and_then_goes_on():
    heard = []

    def commands():
        while not heard:
            yield "go"
        for _ in range(100):
            at_rest = len(heard)
            yield from ["hold"] * 8
            if len(heard) == at_rest:
                break
        else:
            pytest.fail("It never came to rest.")
        while len(heard) == at_rest:
            yield "go"
        yield "stop"

    assert items(counting, None, report=heard.append, command=commands().__next__)[0] > 0


def test_errors_arrive_whole():
    with pytest.raises(InputError) as refusal:
        items(failing, InputError(Fault("Too few.", "--more"), "Too many."))
    assert refusal.value.faults == (Fault("Too few.", "--more"), Fault("Too many."))
    with pytest.raises(RuntimeError, match=r"(?s)in failing.*KeyError"):
        items(failing, KeyError())


def test_a_crash_is_a_message_and_the_next_search_runs():
    with pytest.raises(ElspError, match="process was shut down"):
        items(dying)
    assert items(squares, 2) == [0, 1]


def test_a_search_waits_while_every_worker_is_busy(monkeypatch):
    monkeypatch.setattr(pool, "MOST_WORKERS", 1)
    busy, asked = pool.POOL.take(), count()

    def command():
        if next(asked) == 3:
            pool.POOL.give_back(busy, usable=True)
        return "go"

    assert items(own_pid, command=command) == [busy.process.pid]


def test_spread_runs_tasks_side_by_side(monkeypatch, tmp_path):
    monkeypatch.setattr(workers, "CORES", 2)
    found = dict(workers.spread(meeting, [(tmp_path, "a"), (tmp_path, "b")]))
    assert len({found[0], found[1], os.getpid()}) == 3


def test_spread_begins_nothing_after_stop(monkeypatch):
    monkeypatch.setattr(workers, "CORES", 1)
    assert [index for index, _ in workers.spread(counting, [(None,)] * 5, lambda _: True)] == [0]


def test_spread_raises_in_the_caller():
    with pytest.raises(InputError, match="No"):
        list(workers.spread(failing, [(InputError("No."),)]))


def test_a_worker_starts_no_workers_of_its_own():
    assert items(spreading) == [True]


def test_a_script_needs_no_guard_and_leaves_no_worker_even_if_killed(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "from elsp import workers\n"
        "from tests.workers.test_workers import counting\n"
        "print('began', flush=True)\n"
        "list(workers.spread(counting, [(None,)], lambda _: print('running', flush=True)))\n"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    with subprocess.Popen([sys.executable, script], env=environment, **pipes) as owner:
        assert [owner.stdout.readline(), owner.stdout.readline()] == ["began\n", "running\n"]
        owner.kill()
        # The worker shares the owner's standard error, which therefore ends only when it does.
        assert owner.communicate(timeout=60)[1] == ""
