"""Whatever is wrong with where the output goes, there is a message and no traceback."""

import errno
import io
import os
import shutil
import subprocess
import sys
from argparse import Namespace
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import pytest

from elsp import InputError
from elsp.cli import main, output
from elsp.exports.workbook.book import Book
from elsp.model.search import Progress
from elsp.reports.waiting import COMPILING
from tests.helpers import PAPER_CSV

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it uses links and /dev/full")
SOLVE = ["solve", "table.csv", "--policy", "common-cycle"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(PAPER_CSV, "table.csv")
    os.link("table.csv", "hard")
    Path("soft").symlink_to("table.csv")
    Path("loop").symlink_to("loop")
    Path("ahead").symlink_to("o")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--run-list o --workbook o --plan-file o", "o is also the file for --workbook"),
        ("--run-list o --plan-file ./o", "is also the file for --run-list"),
        ("--run-list o --plan-file ahead", "is also the file for --run-list"),
        ("--run-list o --plan-file hard", "hard is the file that was read"),
        ("--plan-file soft", "soft is the file that was read"),
        ("--changeovers other.csv --report other.csv", "other.csv is the file that was read"),
        ("--run-list o --plan-file loop", "loop cannot be written"),
        ("--run-list o --plan-file table.csv/o", "cannot be written"),
        ("--run-list o --plan-file .", "is a folder"),
        ("--plan-file /dev/full", "No space left"),
    ],
)
def test_a_bad_path_is_refused_and_nothing_is_written(capsys, options, words):
    assert main([*SOLVE, *options.split()]) == 2
    out, err = capsys.readouterr()
    assert (out, words in err) == ("", True), err
    assert Path("table.csv").read_bytes() == PAPER_CSV.read_bytes()
    assert not Path("o").exists()


@pytest.mark.parametrize(
    ("arguments", "redirection", "status", "words"),
    [
        (SOLVE, ">/dev/full", 2, "The output cannot be written: No space left"),
        (["--help"], ">/dev/full", 2, "The output cannot be written: No space left"),
        (SOLVE, ">&-", 2, "The standard output is closed"),
        (["solve", "nowhere"], "2>&-", 2, ""),
        (["solve", "nowhere"], "2>/dev/full", 2, ""),
    ],
)
def test_a_full_or_closed_stream(arguments, redirection, status, words):
    command = ["sh", "-c", f'"$@" {redirection}', "sh", sys.executable, "-m", "elsp", *arguments]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (status, "")
    assert (done.stderr.startswith(words), done.stderr.count("\n")) == (True, bool(words))


def test_a_reader_that_has_gone_is_no_error():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(
        [sys.executable, "-m", "elsp", *SOLVE], stdout=writing, stderr=subprocess.PIPE
    )
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")


def test_ctrl_c_while_the_libraries_load():
    script = """
import sys
class Interrupt:
    def find_spec(self, name, *_):
        if name in ("numpy", "plotly"):
            raise KeyboardInterrupt
sys.meta_path.insert(0, Interrupt())
from elsp.cli import main
sys.exit(main())
"""
    done = subprocess.run([sys.executable, "-c", script, *SOLVE], capture_output=True)
    assert (done.returncode, done.stderr) == (130, b"")


@pytest.mark.parametrize("terminal", [False, True])
def test_a_wait_for_the_compiler_is_announced(capsys, monkeypatch, terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    with output.progress_bar() as watcher:
        assert not watcher(Progress("staggered", "full", "compiling", 0, 0, None))
    assert COMPILING in capsys.readouterr().err


def test_a_failed_save_leaves_the_old_file_whole():
    Path("o").write_text("last week")
    limited = ["sh", "-c", 'trap "" XFSZ; ulimit -f 1; "$@"', "sh", sys.executable, "-m", "elsp"]
    done = subprocess.run([*limited, *SOLVE, "--plan-file", "o"], capture_output=True, text=True)
    assert (done.returncode, "o cannot be written" in done.stderr) == (2, True)
    assert (Path("o").read_text(), list(Path().glob(".*"))) == ("last week", [])


def test_a_file_is_saved_through_its_link_and_keeps_its_permissions():
    Path("o").touch(0o600)
    assert main([*SOLVE, "--plan-file", "ahead"]) == 0
    assert Path("ahead").is_symlink() and "elsp-plan/1" in Path("o").read_text()
    assert Path("o").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(("system", "status"), [("win32", 0), ("linux", 2)])
def test_windows_calls_a_closed_pipe_an_invalid_argument(monkeypatch, system, status):
    class Closed(io.StringIO):
        def write(self, text):
            raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(
        output, "sys", SimpleNamespace(platform=system, stdout=Closed(), stderr=None)
    )
    assert main(SOLVE) == status


def test_redirected_output_keeps_every_name(monkeypatch):
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(written := io.BytesIO(), "cp1252"))
    output.show("Сок")
    assert written.getvalue().decode().strip() == "Сок"


def test_files_are_told_apart_on_a_drive_with_no_inodes(tmp_path, monkeypatch):
    table, plan = tmp_path / "t.csv", tmp_path / "plan.json"
    table.touch(), plan.touch()
    stat = Path.stat
    monkeypatch.setattr(Path, "stat", lambda p, **k: os.stat_result((stat(p)[0], 0, *stat(p)[2:])))
    args = Namespace(files=[str(table)], plan_file=str(plan), report=str(table))
    assert output.check_paths(args, ["--plan-file"])
    with pytest.raises(InputError, match="is the file that was read"):
        output.check_paths(args, ["--report"])


def test_a_sheets_name_is_cut_as_excel_counts_it():
    book = Book()
    book.sheet("🍋" * 20, ["Figure"], [])
    assert openpyxl.load_workbook(io.BytesIO(book.close())).sheetnames == ["🍋" * 15]
