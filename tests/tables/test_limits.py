"""The limits on all stock together, and the wheel's length."""

from dataclasses import replace

import pytest

from elsp import read_line
from tests.tables.making import (
    BASE,
    HEADER,
    ROWS,
    WEEK,
    answered,
    figures,
    reading,
    refusal,
    text,
    with_column,
)


def test_the_limits_are_keywords_of_read_line(tmp_path):
    path = tmp_path / "plant.csv"
    path.write_text(with_column("Pallet size,Unit cost", "500,2", "400,3", "300,4"))
    line = read_line(path, hours_per_week=80, max_pallets=40, max_stock_value="€ 25000")
    assert (line.max_pallets, line.max_stock_value) == (40, 25_000)
    assert [product.unit_cost for product in line.products] == [2, 3, 4]
    assert [p.holding_cost for p in line.products] == [p.holding_cost for p in BASE.products]
    with pytest.raises(TypeError, match="wheel_length"):
        read_line(path, hours_per_week=80, wheel_length=4)


@pytest.mark.parametrize(
    ("title", "limit"), [("Pallet size", "max_pallets"), ("Unit cost", "max_stock_value")]
)
def test_a_product_without_the_figure_is_refused_by_name(title, limit):
    plant = replace(WEEK, **{limit: "900"})
    assert "none for Tub." in refusal(with_column(title, 5, "", 7), plant)
    assert "none for Lid, Tub and Tray." in refusal(text(HEADER, *ROWS), plant)
    assert "Row 3 (Tub)" in refusal(with_column(title, 5, "lots", 7), plant)
    assert reading(with_column(title, 5, "lots", 7)).line.names == BASE.names


def test_a_conversion_gives_the_pallet_size():
    plant = replace(WEEK, max_pallets="30", conversions="1 pallet = 600 pieces")
    assert figures(text(HEADER, *ROWS), "pallet_size", plant) == [600] * 3


def test_a_holding_cost_keeps_the_unit_cost_beside_it():
    data, plant = with_column("Unit cost", 2, 3, 4), replace(WEEK, carrying_rate="26%")
    kept = answered(data, "Holding cost (per year)", plant=plant).products[0]
    assert (kept.holding_cost, kept.unit_cost) == (BASE.products[0].holding_cost, 2)
    priced = answered(data, "Unit cost", plant=plant).products[0]
    assert priced.holding_cost == pytest.approx(2 * 0.26 / 52 / 80)


@pytest.mark.parametrize(
    ("length", "period", "periods"),
    [
        ("6", "", 6),
        ("3 periods", "1 week", 3),
        ("4 weeks", "1 week", 4),
        ("6 weeks", "160", 3),
        ("2 weeks", "2 days", 5),
    ],
)
def test_wheel_length(length, period, periods):
    plant = replace(WEEK, wheel_length=length, period=period)
    assert reading(text(HEADER, *ROWS), plant).wheel_length == periods


@pytest.mark.parametrize(
    ("length", "period", "said"),
    [
        ("4 weeks", "", "give the period too"),
        ("3 weeks", "2 weeks", "1.5 periods"),
        ("2.5", "", "whole number"),
        ("0", "", "whole number"),
        ("long", "", "number of periods"),
    ],
)
def test_bad_wheel_length(length, period, said):
    assert said in refusal(text(HEADER, *ROWS), replace(WEEK, wheel_length=length, period=period))


def test_a_pin_may_be_any_whole_number():
    assert figures(with_column("Multiplier", 3, "", 6), "multiplier") == [3, None, 6]
