from dataclasses import replace

import pytest
from hypothesis import HealthCheck, settings

import elsp
from elsp.analysis.comparison.policies import compare
from elsp.model.search import Options
from elsp.solvers import time_varying
from elsp.solvers.staggered import ordered, packed

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def paper():
    return elsp.example_line("paper")


@pytest.fixture(scope="session")
def paper_entries(paper):
    return list(compare(paper, Options()))


@pytest.fixture(scope="session")
def paper_plans(paper_entries):
    return {(entry.policy, entry.rates): entry.plan for entry in paper_entries}


@pytest.fixture(scope="module")
def short_searches(paper_entries):
    """For tests of what must hold however little the searches look.

    The paper's plans are made first, or the whole session would get them from short searches.
    """
    less = {time_varying: {"work": 150_000, "guesses": 12}}
    less[packed] = {"moves": 20_000, "guesses": 12, "beams": ((20, 50),)}
    less[ordered] = {"work": 8_000_000}
    with pytest.MonkeyPatch.context() as patch:
        for search, effort in less.items():
            patch.setattr(search, "PARAMETERS", replace(search.PARAMETERS, **effort))
        yield
