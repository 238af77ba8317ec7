import math

import pytest

from elsp import GeneticSettings, InputError, Line, Product
from elsp.model.search import Options
from elsp.model.units import Units, listing, number

BOLT = Product("Bolt", 10, 100, 50, 0.1, 1)


@pytest.mark.parametrize(
    ("products", "words"),
    [
        ([], "at least one product"),
        ([BOLT, BOLT], "Bolt is listed 2 times"),
        ([BOLT, Product("Nut", math.nan, 100, 5, 0, 1)], "Nut: demand is nan"),
        ([BOLT, Product("Nut", 1, math.inf, 5, 0, 1)], "production_rate is inf"),
        ([BOLT, Product("Nut", 1, 100, 0, 0, 1)], "both 0"),
        ([BOLT, Product("Nut", 1, 100, 5, 0, 1, min_rate=101)], "above its production rate"),
        ([Product(str(i), 1, 1e6, 1, 0, 1) for i in range(2001)], "limit is 2,000"),
    ],
)
def test_a_bad_line_is_refused(products, words):
    with pytest.raises(InputError, match=words):
        Line(products)


@pytest.mark.parametrize(
    "make",
    [
        lambda: GeneticSettings(population=10_001),
        lambda: GeneticSettings(population=10_000).population_for(1000),
        lambda: GeneticSettings(generations=100_001),
        lambda: GeneticSettings(mutation_rate=math.nan),
        lambda: Options(seed=-1),
        lambda: Options(period=0),
        lambda: Options(max_multiplier=2048),
    ],
)
def test_a_setting_out_of_range_is_refused(make):
    with pytest.raises(InputError, match="Give a value from"):
        make()


def test_the_default_population_is_the_papers_up_to_31_products():
    assert [GeneticSettings().population_for(n) for n in (5, 31, 100, 2000)] == [50, 310, 100, 10]


def test_results_come_back_in_the_planners_units():
    units = Units(80, 5, "cases", "€")
    assert units.cost_text(1) == "4,160.0 € a year"
    assert units.cover(80) == "7 days"
    assert Units(80, money=False).cost_text(12345) == "12,345 units"


def test_a_suggested_limit_is_rounded_to_its_safe_side():
    assert (number(1.23412, rounding="up"), number(1.23488, rounding="down")) == ("1.235", "1.234")
    assert listing(list("abcd"), 2) == "a, b and 2 more"
