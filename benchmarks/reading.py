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

ORDERS, PRODUCTS, PAIRED = 200_000, 300, 211
Rows = list[list[object]]


def _items(count: int) -> Rows:
    header = ["Material", "Speed (cases/h)", "Changeover (min)", "Holding cost ($/case/year)"]
    return [[*header], *([f"{n:09}", 5000, 20, 2.5] for n in range(count))]


def _orders() -> Rows:
    rng, first = np.random.default_rng(0), dt.date(2025, 1, 6)
    draws = rng.integers((0, 0, 0, 1), (728, PRODUCTS, 900, 90), (ORDERS, 4)).tolist()
    header = ["Order no", "Order date", "Material", "Customer", "Order qty (cases)", "Net value"]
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


def _write(folder: Path, kind: str, orders: bool) -> list[Path]:
    if orders:
        return _save(folder, kind, {"Items": _items(PRODUCTS), "Orders": _orders()})
    header, *items = _items(PAIRED)
    table = [[*header, "Demand (cases/week)"], *([*item, 100] for item in items)]
    return _save(folder, kind, {"Items": table, "Changeovers": _pairs()})


def _read(files: list[Path]) -> tuple[float, float]:
    """Seconds of processor time, and the peak of memory in MB."""
    began = time.process_time()
    read_line(files, hours_per_week=120)
    return time.process_time() - began, peak_megabytes()


def measure() -> Iterator[Row]:
    works = {
        f"{ORDERS:,} orders of six columns, for {PRODUCTS} products": True,
        f"A list of {PAIRED} × {PAIRED} changeovers": False,
    }
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for work, orders in works.items():
            for kind in ("CSV", ".xlsx"):
                with tempfile.TemporaryDirectory() as folder:
                    files = pool.submit(_write, Path(folder), kind, orders).result()
                    seconds, peak = pool.submit(_read, files).result()
                yield {
                    "Work": work,
                    "File": kind,
                    "Time": f"{seconds:.1f} s",
                    "Memory": f"{peak:.0f} MB",
                }
