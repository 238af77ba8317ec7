"""Made-up tables and lines that several tests use."""

import datetime as dt
import io
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl

from elsp import Changeovers, Line, Product
from elsp.examples import EXAMPLES, example_table
from elsp.model.search import Options
from elsp.solvers.monitor import Monitor
from elsp.solvers.problem import Problem
from elsp.solvers.task import Task
from elsp.tables import load_table
from elsp.tables.reading.line import interpret
from elsp.tables.table import Plant
from elsp.work.study import Inputs

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
PAPER_CSV = ROOT / "elsp" / "examples" / "paper.csv"
PLANT_CSV = ROOT / "elsp" / "examples" / "plant.csv"
PLAIN_HEADER = "product,demand,production_rate,setup_cost,setup_time,holding_cost"
AWKWARD_NAMES = [
    "=1+1",
    "<img src=x onerror=alert(1)><b>bold</b>",
    "**stars** [link](x) :smile: $a$ %{x}",
    "🍋 " + "long " * 39 + "end",
]


def read(data, name="table.csv", plant=None, **choices):
    return interpret(load_table(data, name, **choices), plant or Plant())


def plant_inputs(**settings):
    return Inputs(example_table("plant"), replace(EXAMPLES["plant"].plant, **settings))


def awkward_csv():
    lines = PLANT_CSV.read_text(encoding="utf-8").splitlines()
    rows = [
        f'"{name}",{line.split(",", 1)[1]}'
        for name, line in zip(AWKWARD_NAMES, lines[1:], strict=False)
    ]
    return "\n".join([lines[0], *rows])


def changed(line, **values):
    """The line with these values on every product. A function is given the product."""
    return replace(
        line,
        products=[
            replace(p, **{k: v(p) if callable(v) else v for k, v in values.items()})
            for p in line.products
        ],
    )


def random_line(seed, size, load, spread=1.0, limits=False):
    rng = np.random.default_rng(seed)
    demand, weight = rng.lognormal(3, spread, size), rng.lognormal(0, spread, size)
    products = []
    for i, share in enumerate(weight / weight.sum() * load):
        a, s = rng.lognormal(3, 1), rng.lognormal(-3, 1)
        a, s = [(a, s), (a, s), (a, s), (0.0, s), (a, 0.0)][rng.integers(5)]
        figures = demand[i], demand[i] / share, a, s, rng.lognormal(-2, 1)
        products.append(Product(f"P{i}", *map(float, figures)))
    line = Line(products)
    if not limits:
        return line
    cycle = max(1.0, shortest_cycle(line))

    def sometimes(value):
        return lambda p: float(value(p)) if rng.random() < 0.4 else None

    return changed(
        line,
        min_rate=sometimes(lambda p: p.production_rate * rng.choice([0.5, 0.8, 1])),
        min_lot=sometimes(lambda p: p.demand * cycle * rng.uniform(0.5, 4)),
        max_cover=sometimes(lambda p: cycle * rng.uniform(1.2, 8)),
        safety_stock=sometimes(lambda p: p.demand * cycle * 0.1),
    )


def family_line(seed, size, load=0.5, **terms):
    """Three families, taking turns in the table, that are slow and dear to change between."""
    line, rng = random_line(seed, size, load), np.random.default_rng(seed)
    family = np.arange(size) % 3
    time = np.where(
        family[:, None] == family, 0.02, rng.uniform(0.2, 0.4, (3, 3))[family][:, family]
    )
    products = [replace(p, family="ABC"[f]) for p, f in zip(line.products, family, strict=True)]
    return Line(products, changeovers=Changeovers(time, 200 * time), **terms)


def random_plant(seed):
    """A line with some of every cost and limit, and perhaps a period. Some wheel fits it."""
    rng = np.random.default_rng(seed)
    size, load = int(rng.integers(3, 10)), rng.choice([0.2, 0.5, 0.7])
    line = (family_line if rng.random() < 0.6 else random_line)(seed, size, load)
    cycle = 4.0 * max(1.0, 0.4 * size / (0.9 - load))

    def sometimes(value, chance=0.4):
        return lambda p: value(p) if rng.random() < chance else None

    line = changed(
        line,
        demand_sd=lambda p: p.demand * rng.uniform(0, 0.8),
        min_rate=sometimes(lambda p: p.production_rate * rng.choice([0.5, 0.8, 1])),
        lot_multiple=sometimes(lambda p: p.demand * cycle * rng.uniform(0.1, 1)),
        max_cover=sometimes(lambda p: cycle * rng.uniform(4, 8)),
        safety_stock=sometimes(lambda p: p.demand * cycle * 0.1),
        multiplier=sometimes(lambda p: 2 if p.load < 0.03 else 1, rng.choice([0, 0.4])),
    )
    line = changed(line, first_period=lambda p: p.multiplier if rng.random() < 0.5 else None)
    terms = {"running_cost": rng.lognormal(1, 2), "service_level": 0.95, "max_load": 0.9}
    terms["changeover_hour_cost"] = 50.0
    line = replace(line, **{name: value for name, value in terms.items() if rng.random() < 0.5})
    return line, cycle if rng.random() < 0.4 else None


def task_for(line, rates="full", period=None, max_multiplier=None, **terms):
    options = Options(period=period, max_multiplier=max_multiplier)
    problem = Problem.of(replace(line, **terms), rates, options)
    return Task(problem, options, [], np.random.default_rng(0), Monitor())


def plain_python(value):
    """The same records with their fields as attributes, so that a kernel's parts run uncompiled."""
    if isinstance(value, tuple):
        return type(value)(*map(plain_python, value))
    return value.view(np.recarray) if getattr(value, "dtype", np.dtype(int)).names else value


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def report_workbook():
    """As an ERP prints it: notes first, titles, a gap, a dead product and a total."""
    header = [
        "Item",
        "Weekly demand (boxes)",
        "Speed (boxes/h)",
        "Changeover",
        "Setup cost (€)",
        "Unit cost (€)",
        "Buyer",
    ]
    return workbook(
        About=[["Made-up figures."]],
        Biscuits=[
            ["Oven 3"],
            ["Printed", dt.date(2026, 3, 2)],
            [],
            header,
            ["0042", 4000, 400, dt.time(0, 45), 150, 5.2, "north"],
            ["0043", 2400, 300, dt.time(1, 30), 260, 7.8, None],
            [],
            ["0044", 0, 300, dt.time(1), 200, 6, "ended"],
            ["0050", 800, 200, dt.time(2), 400, 10.4, None],
            ["Total", 7200],
        ],
    )


def shortest_cycle(line):
    """With each product's own setup."""
    return sum(product.setup_time for product in line.products) / (1 - line.load)
