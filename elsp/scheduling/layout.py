"""Where a draft's lots would lie if each beat ran with no idle time, and the line never closed."""

from collections.abc import Sequence

import numpy as np

from elsp.model import ceilings
from elsp.model.errors import InputError
from elsp.scheduling.cutting import lay_out
from elsp.scheduling.problem import ScheduleProblem
from elsp.scheduling.search_data import LOT, NEVER, OFF_WHEEL, Records, SearchData
from elsp.scheduling.tabulating import opening_state
from elsp.solvers.arrays import Array

# Within a period, a beat may be put back by this share of a week by the one before.
SLIP = 0.1


class Layout:
    """Where a draft's lots would lie with no idle time and no closure.

    Its times are usual hours.
    """

    def __init__(self, problem: ScheduleProblem, data: SearchData) -> None:
        terms = data.terms.copy()
        terms["free_from"] = 0.0
        cleans = np.append(np.interp(data.cleans[:-1], *data.calendar), NEVER)
        self.data = data._replace(terms=terms, cleans=cleans, room=np.zeros((2, 0)))
        self.opening = opening_state(problem, data)
        self.beats = np.maximum(0.0, problem.unrolled.beats)
        self.slips = np.where(problem.unrolled.opens_period, 0.0, SLIP * problem.week_hours)

    def turn_times(self, quantities: Sequence[tuple[int, float]]) -> Array:
        """When each turn's production would begin, from the turns that are used and their lots."""
        turns, drafts = self.data.turns, np.zeros(len(quantities), LOT)
        if quantities:
            drafts["turn"], drafts["quantity"] = zip(*quantities, strict=True)
        for name in ("product", "beat"):
            drafts[name] = turns[name][drafts["turn"]]
        lots = self._laid_out(drafts)
        # A turn that is not used would follow the last one of its beat that is.
        before = np.searchsorted(lots["turn"], np.arange(len(turns)), side="left") - 1
        same_beat = (before > 0) & (lots["beat"][before] == turns["beat"])
        times = np.where(same_beat, lots["end"][before], self.beats[turns["beat"]])
        setups = self.data.setup_time[lots["product"][before], turns["product"]]
        times += setups * (self.data.setup_price[lots["product"][before], turns["product"]] < NEVER)
        times[lots["turn"][:0:-1]] = lots["start"][:0:-1]
        return np.asarray(times)

    def cut_into_runs(self, drafts: Records) -> Records:
        """The lots, each in as many runs as its largest lot and the cleans call for."""
        laid = self._laid_out(drafts)[1:]
        lots = drafts[laid["link"]]
        lots["quantity"] = laid["quantity"]
        lots["booked"] *= np.diff(laid["link"], prepend=-1) > 0
        return lots

    def _laid_out(self, given: Records) -> Records:
        drafts, largest = given.copy(), self.data.products["largest"][given["product"]]
        runs = int(np.where(drafts["firm"], 1, np.ceil(drafts["quantity"] / largest)).sum())
        if runs > ceilings.RUN_LIST_RUNS:
            raise InputError(
                f"The weeks ahead take about {runs:,} runs, and the limit is "
                f"{ceilings.RUN_LIST_RUNS:,}. Check the maximum lots and the hours between cleans."
            )
        on_turn, beats = drafts["turn"] != OFF_WHEEL, drafts["beat"]
        drafts["aim"] = np.where(on_turn, self.beats[beats], drafts["start"])
        opens = np.diff(beats, prepend=-1) > 0
        drafts["latest"] = np.where(opens, drafts["aim"] + self.slips[beats], NEVER)
        drafts["release"], drafts["link"] = (
            drafts["start"] * (drafts["firm"] > 0),
            range(len(drafts)),
        )
        rates = np.where(on_turn, self.data.turns["rate"][drafts["turn"]], NEVER)
        drafts["rate"] = np.where(drafts["firm"], drafts["rate"], rates)
        lots = np.concatenate([self.opening, np.zeros(4 * runs + len(self.data.cleans), LOT)])
        return lots[: lay_out(self.data, drafts, lots)]
