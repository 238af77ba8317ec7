"""Reading large files, each in a fresh process."""

import csv
import datetime as dt
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import xlsxwriter

from benchmarks.report import Row, peak_megabytes
from elsp import read_line
from elsp.reports.week.account import account_text
from elsp.tables import load_table, read_bytes
from elsp.tables.table import Plant
from elsp.work.monday_files import take_file
from elsp.work.moving import set_start
from elsp.work.tables import begin

ORDERS, PRODUCTS, PAIRED = 200_000, 300, 211
FIRST_DAY = dt.date(2025, 1, 6)
Rows = list[list[object]]


def _items(count: int) -> Rows:
    header = ["Material", "Speed (cases/h)", "Changeover (min)", "Holding cost ($/case/year)"]
    return [[*header], *([f"{n:09}", 5000, 20, 2.5] for n in range(count))]


def _orders(dated: str) -> Rows:
    rng, first = np.random.default_rng(0), FIRST_DAY
    draws = rng.integers((0, 0, 0, 1), (728, PRODUCTS, 900, 90), (ORDERS, 4)).tolist()
    header = ["Order no", dated, "Material", "Customer", "Order qty (cases)", "Net value"]
    rows: Rows = [
        [f"SO{n:07}", first + dt.timedelta(day), f"{item:09}", f"C{buyer}", cases, cases * 7.31]
        for n, (day, item, buyer, cases) in enumerate(draws)
    ]
    return [[*header], *rows]


def _pairs() -> Rows:
    pairs = ((a, b) for a in range(PAIRED) for b in range(PAIRED))
    rows: Rows = [[f"{a:09}", f"{b:09}", 10 + (7 * a + b) % 170] for a, b in pairs]
    return [["From", "To", "Changeover (min)"], *rows]


def _save(folder: Path, kind: str, sheets: dict[str, Rows]) -> list[Path]:
    if kind == "CSV":
        for name, rows in sheets.items():
            with (folder / f"{name}.csv").open("w", newline="") as file:
                csv.writer(file).writerows(rows)
        return [folder / f"{name}.csv" for name in sheets]
    with xlsxwriter.Workbook(folder / "plant.xlsx", {"default_date_format": "yyyy-mm-dd"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    return [folder / "plant.xlsx"]


def _history(folder: Path, kind: str) -> list[Path]:
    return _save(folder, kind, {"Items": _items(PRODUCTS), "Orders": _orders("Order date")})


def _open_orders(folder: Path, kind: str) -> list[Path]:
    return _save(folder, kind, {"Orders": _orders("Due date")})


def _changeovers(folder: Path, kind: str) -> list[Path]:
    header, *items = _items(PAIRED)
    table = [[*header, "Demand (cases/week)"], *([*item, 100] for item in items)]
    return _save(folder, kind, {"Items": table, "Changeovers": _pairs()})


def _read(files: list[Path]) -> tuple[float, float]:
    """Seconds of processor time, and the peak of memory in MB."""
    began = time.process_time()
    read_line(files, hours_per_week=120)
    return time.process_time() - began, peak_megabytes()


def _take_orders(files: list[Path]) -> tuple[float, float]:
    """As `elsp schedule --orders` does, up to and with the account."""
    header, *items = _items(PRODUCTS)
    rows = [[*header, "Demand (cases/week)"], *([*item, 100] for item in items)]
    table = load_table("\n".join(",".join(map(str, row)) for row in rows), "items")
    work = set_start(begin(table, Plant(shifts="Mon-Fri 00:00-24:00")), FIRST_DAY)
    began = time.process_time()
    taken = take_file(work, read_bytes(files[0]), files[0].name, "orders")
    account_text(taken)
    if len(taken.work.facts.orders) != ORDERS:
        raise RuntimeError(f"Only {len(taken.work.facts.orders):,} orders were read.")
    return time.process_time() - began, peak_megabytes()


def measure() -> Iterator[Row]:
    orders = f"{ORDERS:,} orders of six columns, for {PRODUCTS} products"
    works = {
        f"{orders}, as history": (_history, _read),
        f"{orders}, as open orders": (_open_orders, _take_orders),
        f"A list of {PAIRED} × {PAIRED} changeovers": (_changeovers, _read),
    }
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for work, (write, read) in works.items():
            for kind in ("CSV", ".xlsx"):
                with tempfile.TemporaryDirectory() as folder:
                    files = pool.submit(write, Path(folder), kind).result()
                    seconds, peak = pool.submit(read, files).result()
                yield {
                    "Work": work,
                    "File": kind,
                    "Time": f"{seconds:.1f} s",
                    "Memory": f"{peak:.0f} MB",
                }
