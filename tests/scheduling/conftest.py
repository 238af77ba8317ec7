from functools import cache

import pytest

from elsp.model.search import GeneticSettings, Options
from elsp.planning import Planner


@pytest.fixture(scope="package")
def wheel():
    """A wheel for a line, weekly unless told otherwise. How good it is hardly matters here."""

    @cache
    def make(line, policy="staggered", rates="full", period=80):
        options = Options(period=period, tight_bound=False, genetic=GeneticSettings(generations=10))
        return Planner(line, options).plan(policy, rates)

    return make
