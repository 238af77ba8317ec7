"""The proven shortest tour, by Dantzig, Fulkerson and Johnson's integer programme.

Twins form one node, which is visited once for each of them. A variable counts the changeovers from
one node to another. Each set of nodes must be left at least once, and those rows are added as
solutions break them: first with fractions allowed, and then in whole numbers.
"""

import highspy
import numpy as np

from elsp.solvers.arrays import Array
from elsp.solvers.monitor import Monitor
from elsp.solvers.programme import Programme, Solution
from elsp.solvers.tours import graphs
from elsp.solvers.tours.tour import Tour, length

MOST_PAIRS = 3_600  # between nodes: all those of 60 products
_MOST_NODES_TO_CUT = 80  # a minimum cut takes nodes² steps; past this only islands are cut off
_FRACTIONAL_ROUNDS = 100
_WHOLE_ROUNDS = 60
_BRANCHES = 5_000  # for each round in whole numbers
_LENGTH = 1e3  # the known tour is scaled to this, well clear of the solver's tolerances
_NO_SHORTER = 1e-5  # on that scale
_WHOLE = 1e-6  # a count this near a whole number is one
_THIN = 0.99  # a set that is left less often than this gets a row
_SOLVER = {
    "mip_rel_gap": 0.0,
    "mip_max_nodes": _BRANCHES,
    "mip_feasibility_tolerance": 1e-9,
    # Its heuristics, restarts and trial branches take longer than these small trees do.
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
}


class Tours:
    """The tours over `weights`. With `shares`, only those whose shares add up to 1 or less.

    `before`, `after`, `weight` and `share` are (allowed pairs of nodes,).
    """

    def __init__(self, weights: Array, shares: Array | None = None) -> None:
        self.weights = weights
        self.nodes = graphs.twins(weights, *([] if shares is None else [shares]))
        # Within a node this is a pair of twins, or else the forbidden diagonal.
        pairs = np.ix_([node[0] for node in self.nodes], [node[-1] for node in self.nodes])
        allowed = np.isfinite(weights[pairs])
        self.before, self.after = np.nonzero(allowed)
        self.weight = weights[pairs][allowed]
        self.share = None if shares is None else shares[pairs][allowed]
        self.within_reach = len(self.weight) <= MOST_PAIRS

    def shortest(self, known: Array | None, monitor: Monitor) -> Tour:
        """`known` is an allowed order to beat, and is returned if nothing does."""
        if not (self.within_reach and len(self.weight)):
            return Tour(known, proven=self.within_reach)
        to_beat, scale = np.inf, _LENGTH
        if known is not None:
            to_beat, scale = _LENGTH - _NO_SHORTER, _LENGTH / (length(self.weights, known) or 1)
        programme = self._programme(self.weight * scale, monitor)
        whole, rounds_left = False, _FRACTIONAL_ROUNDS
        while rounds_left:
            rounds_left -= 1
            found = programme.solve()
            if found is None:
                none_exists = (
                    programme.highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible
                )
                return Tour(known, proven=none_exists)
            if found.objective >= to_beat:
                return Tour(known, proven=True)
            flow = np.zeros((len(self.nodes), len(self.nodes)))
            flow[self.before, self.after] = found.values
            in_fractions = np.abs(flow - flow.round()).max() > _WHOLE
            sets = self._seldom_left(flow, in_fractions)
            if not sets and not in_fractions:
                return Tour(self._walk(flow.round().astype(int)), proven=True)
            if not whole and not (sets and rounds_left):
                self._make_whole(programme, found, to_beat)
                whole, rounds_left = True, _WHOLE_ROUNDS
            for members in sets:
                leaving = np.flatnonzero(members[self.before] & ~members[self.after])
                programme.add_rows(1, 1, np.inf, (0, leaving, 1))
        return Tour(known, proven=False)

    def _programme(self, weight: Array, monitor: Monitor) -> Programme:
        visits = np.array([len(node) for node in self.nodes])
        programme = Programme(monitor, **_SOLVER)
        pairs = programme.add_columns(
            weight, 0, np.minimum(visits[self.before], visits[self.after])
        )
        for end in (self.before, self.after):
            programme.add_rows(len(visits), visits, visits, (end, pairs, 1))
        if self.share is not None:
            programme.add_rows(1, -np.inf, _LENGTH, (0, pairs, self.share * _LENGTH))
        return programme

    def _seldom_left(self, flow: Array, in_fractions: bool) -> list[Array]:
        if len(islands := graphs.islands(flow > _WHOLE)) > 1:
            return islands
        if in_fractions and len(flow) <= _MOST_NODES_TO_CUT:
            return graphs.thin_cuts(flow, _THIN)
        return []

    def _make_whole(self, programme: Programme, found: Solution, to_beat: float) -> None:
        """A pair whose reduced cost alone uses up the gap is in no shorter tour, and is shut."""
        reduced = np.array(programme.highs.getSolution().col_dual)
        shut = np.flatnonzero(found.objective + reduced >= to_beat).astype(np.int32)
        programme.highs.changeColsBounds(len(shut), shut, np.zeros(len(shut)), np.zeros(len(shut)))
        programme.highs.setOptionValue("objective_bound", to_beat)
        programme.make_whole(np.arange(len(self.weight)))

    def _walk(self, counts: Array) -> Array:
        """Use every changeover once (Hierholzer's method), staying in a node while that can be."""
        trail, walked = [0], []
        while trail:
            here = trail[-1]
            if counts[here].any():
                trail.append(here if counts[here, here] else int(counts[here].argmax()))
                counts[here, trail[-1]] -= 1
            else:
                walked.append(trail.pop())
        unmade = [iter(node) for node in self.nodes]
        return np.array([next(unmade[node]) for node in walked[:0:-1]])
