"""Compiled kernels are kept, and no state of their folder stops a search."""

import os
import sys
import tempfile

import numba
import pytest

from elsp.solvers import compiled_cache, kernels
from elsp.solvers.compiled_cache import sources


def doubled(number):
    return 2 * number


def compiled_afresh():
    """As a new process would: whether it has to compile."""
    made = kernels.kernel(doubled)
    expected = not kernels.is_compiled(made)
    assert made(21) == 42
    assert bool(made.stats.cache_misses) == expected
    return expected


@pytest.fixture
def places(tmp_path, monkeypatch):
    """Beside the code, the user's cache and the temporary folder."""
    code, user, temporary = (tmp_path / name for name in ("code", "user", "temporary"))
    temporary.mkdir()
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setattr(compiled_cache, "_BESIDE_THE_CODE", code)
    monkeypatch.setattr(compiled_cache, "user_cache_dir", lambda *_, **__: user)
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    monkeypatch.setattr(kernels, "_KERNELS", [])
    return code, user, temporary


@pytest.mark.parametrize("blocked", [0, 1, 2])
def test_a_kernel_is_kept_in_the_first_place_that_can_be_written(places, blocked):
    for place in places[:blocked]:
        place.write_text("a file where the folder would be, which stops even an administrator")
    assert [compiled_afresh(), compiled_afresh()] == [True, False]
    [kept] = places[blocked].rglob("*.nbc")
    assert len(kept.name) < 40


def test_with_nowhere_to_keep_it_a_kernel_still_runs(places):
    places[2].rmdir()
    for place in places:
        place.write_text("")
    assert [compiled_afresh(), compiled_afresh()] == [True, True]


@pytest.mark.skipif(sys.platform == "win32", reason="each user has their own temporary folder")
def test_a_temporary_folder_that_others_can_write_to_is_not_used(places):
    shared = places[2] / f"elsp-{os.getuid()}"
    assert shared in compiled_cache.folders()
    shared.chmod(0o777)
    assert shared not in compiled_cache.folders()


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[:500], lambda b: b[:900] + b[:899:-1]]
)
def test_a_damaged_file_is_replaced(places, damage):
    compiled_afresh()
    [kept] = places[0].iterdir()
    kept.write_bytes(damage(kept.read_bytes()))
    assert [compiled_afresh(), compiled_afresh()] == [True, False]


@pytest.mark.parametrize("blocked", [0, 1])
def test_a_change_in_any_source_compiles_again(places, monkeypatch, blocked):
    for place in places[:blocked]:
        place.write_text("")
    for version in ("old", "new"):
        monkeypatch.setattr(compiled_cache, "sources", lambda _, text=version: {"called": text})
        assert [compiled_afresh(), compiled_afresh()] == [True, False]
    assert len(list(places[blocked].iterdir())) == 1 + blocked


def test_the_sources_of_a_kernel_are_all_that_it_imports():
    found = sources("elsp.solvers.time_varying.annealing")
    called = ("time_varying.moves", "time_varying.stock_fines", "costs", "arrays", "kernels")
    assert {f"elsp.solvers.{name}" for name in called} <= set(found)
    assert not any("staggered" in name for name in found)


def test_the_package_imports_itself_only_in_the_way_that_is_followed():
    for folder in ("model", "solvers", "scheduling"):
        for path in (compiled_cache._ROOT / "elsp" / folder).rglob("*.py"):
            lines = [line.strip() for line in path.read_text(encoding="utf-8").splitlines()]
            assert not [line for line in lines if line.startswith(("import elsp", "from ."))], path
