from dataclasses import fields, replace
from typing import get_args

import numpy as np
import pytest

from elsp import InputError, Line, Product
from elsp.model.attributes import ATTRIBUTES, SETTINGS, Field
from elsp.tables.table import Plant

BOLT = Product("Bolt", 10, 100, 5, 0.1, 1)


def line_with(settings=None, **values):
    return Line([replace(BOLT, **values), replace(BOLT, name="Nut")], **(settings or {}))


def test_every_field_and_setting_is_declared():
    assert set(ATTRIBUTES) == set(get_args(Field)) >= {f.name for f in fields(Product)} - {"name"}
    assert set(SETTINGS) == {f.name for f in fields(Plant)}


def test_numpy_numbers_are_stored_as_pythons():
    numbers = {"demand": np.int64(10), "setup_time": np.float32(0.5), "multiplier": np.float64(2)}
    line = line_with({"max_load": np.float32(0.5)}, make_to_order=np.True_, **numbers)
    stored = [getattr(line.products[0], name) for name in (*numbers, "make_to_order")]
    assert [type(value) for value in (*stored, line.max_load)] == [int, float, int, bool, float]


@pytest.mark.parametrize(
    ("settings", "values", "words"),
    [
        ({}, {"demand": "10"}, "Bolt: demand is '10'"),
        ({}, {"demand": None}, "Bolt: demand is None"),
        ({}, {"demand_sd": float("nan")}, "demand_sd is nan"),
        ({}, {"demand_sd": 1, "service_level": 0.4}, "from 50% to under 100%"),
        ({}, {"multiplier": 2.5}, "whole number"),
        ({}, {"multiplier": 2, "first_period": 3}, "from 1 to 2"),
        ({}, {"first_period": 1}, "multiplier too"),
        ({}, {"make_to_order": "no"}, "True or False"),
        ({"service_level": 1}, {"demand_sd": 1}, "under 100%"),
        ({"service_level": 0.9}, {}, "how demand varies"),
        ({"max_load": 0}, {}, "above 0%"),
        ({"max_load": 90}, {}, "such as 0.95"),
        ({"running_cost": -1}, {}, "0 or more"),
    ],
)
def test_a_value_outside_its_rule_is_refused(settings, values, words):
    with pytest.raises(InputError, match=words):
        line_with(settings, **values)
