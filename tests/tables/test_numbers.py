import pytest
from hypothesis import given
from hypothesis import strategies as st

from elsp.tables.numbers import clock_hours, parse


@pytest.mark.parametrize(
    ("text", "value"),
    {
        "23,4": 23.4, ".01": 0.01, "0,125": 0.125, "1,240.50": 1240.5, "1.240,50 €": 1240.5,
        "$ 1,234,567": 1234567, "1\u202f250": 1250, "1'250.5": 1250.5, "12,34,567": 1234567,
        "2,7E-06": 2.7e-6, "(4)": -4, "−4": -4, "4-": -4, "180,-": 180, "EUR 5": 5, "R$ 7,5": 7.5,
        "1234.567": 1234.567,
    }.items(),
)  # fmt: skip
def test_one_reading(text, value):
    assert parse(text).value("") == value


@pytest.mark.parametrize("text", ["1,250", "14.200"])
def test_two_readings_need_the_mark(text):
    typed = parse(text)
    assert typed.value("") is None
    assert max(typed.point, typed.comma) == pytest.approx(1000 * min(typed.point, typed.comma))


@pytest.mark.parametrize(
    "text", ["", "nan", "inf", "1,2,3", "1.2.2026", "2026-01-05", "12 3", "1_0", "٣", "."]
)
def test_not_a_plain_number(text):
    assert parse(text) is None or parse(text).suffix


@given(st.decimals(0, 10**9, places=2), st.sampled_from([",.", ".,", " ,", "'."]))
def test_any_grouping_reads_back(value, marks):
    text = f"{value:,}".translate(str.maketrans(",.", marks))
    assert parse(text).value("") == float(value)


def test_clock_times():
    assert [clock_hours(t) for t in ("1:30", "26:15:00", "1:75", "90")] == [1.5, 26.25, None, None]
