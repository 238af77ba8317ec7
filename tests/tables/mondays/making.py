"""A made-up soda line, and short ways to give it Monday's files. In a file, '/' ends a row."""

import datetime as dt

import pytest

from elsp import InputError
from elsp.tables import load_table
from elsp.tables.table import Plant
from elsp.work.facts import stock_of
from elsp.work.monday_files import take_file
from elsp.work.tables import begin

START = dt.date(2027, 1, 4)
TABLE = """\
SKU,Description,Demand (cases/week),Speed (cases/h),Changeover (min),Bottles per case,Stock (cases)
004711,Lemon soda,4000,400,45,12,5000
004712,Total orange,3000,400,45,12,5000
004713,Ginger soda,2000,300,60,24,5000
"""
A, B, C = "004711", "004712", "004713"


def soda(start=START, table=TABLE, **settings):
    work = begin(load_table(table, "line"), Plant(shifts="Mon-Fri 06:00-22:00", **settings))
    return work.with_facts(start=start)


def take(kind, rows, answers=None, work=None, **more):
    data = rows.replace(" / ", "\n") if isinstance(rows, str) else rows
    taken = take_file(work or soda(), data, "file.csv", kind, answers, **more)
    account = taken.account
    assert account.used + sum(len(group.rows) for group in account.left_out) == account.rows
    return taken


def asked(kind, rows, answers=None, work=None):
    """The answers that each open question offers, by its key."""
    with pytest.raises(InputError) as caught:
        take(kind, rows, answers, work)
    return {each.key: list(each.labels) for each in caught.value.faults}


def stock(work):
    return {name: each.quantity for name, each in stock_of(work).items()}


def reasons(taken):
    return {(group.reason, group.value): group.rows for group in taken.account.left_out}


def remarks(taken):
    return {remark.topic: remark.names for remark in taken.account.remarks}
