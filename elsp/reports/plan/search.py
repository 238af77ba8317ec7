"""How a search is going, and how it went."""

from elsp.analysis.plan.searching import Cheaper, has_curve
from elsp.model.plan import Plan
from elsp.model.policies import POLICY_NAMES, RATE_NAMES, Rates
from elsp.model.search import Progress
from elsp.model.units import Units
from elsp.reports.plan.limits import given_up_text
from elsp.reports.plan.slowing import speed_warning
from elsp.reports.rounding import cost_difference
from elsp.work.study import Result

_FOUND_BY = {
    "fallback": "by reusing a simpler plan's multipliers",
    "local search": "by the closing local search",
    "proof": "by the exact search",
}


def progress_text(now: Progress, units: Units) -> str:
    stage = f"{POLICY_NAMES[now.policy]}, {RATE_NAMES[now.rates]}."
    if now.fitting is not None:
        stage = f"{RATE_NAMES[now.rates].capitalize()}: generation {now.step:,} of {now.steps:,}."
    return f"{stage} Best so far: {units.cost_text(now.best) if now.best else 'none yet'}."


def chart_title(result: Result, rates: Rates) -> str:
    """For the curve of the genetic algorithm or, where there is none, the parts of the cost."""
    plan = result.plan(rates)
    if not has_curve(result):
        title = f"What makes up the {plan.line.units.cost_name}"
        if result.cut_short or all(p.fitting is None for p in result.history):
            return title
        return f"Only one set of multipliers fits, so nothing is bred. {title}"
    steps = [
        p for p in result.history if p.rates == rates and p.policy == "basic-period" and p.best
    ]
    if not any(p.fitting is not None for p in steps):
        return "The search"
    first = min(steps, key=lambda p: round((p.best or 0) / plan.cost.total, 9))
    last = max(p.step for p in steps if p.fitting is not None)
    when = _FOUND_BY.get(first.phase) or f"in generation {first.step:,} of {last:,}"
    return f"Best: {plan.line.units.cost_text(plan.cost.total)}, found {when}."


def run_label(run: Result, seed: int) -> str:
    """The main settings, to tell an earlier run's curve from that of a run with this `seed`."""
    settings, products = run.inputs.settings, len(run.fixed.line.products)
    genetic = settings.genetic
    rates = f"CR {genetic.crossover_rate:g}, MR {genetic.mutation_rate_for(products):.3g}"
    said = ["Varying rates" if genetic.varying_rates else rates]
    said.append(f"population {genetic.population_for(products)}")
    extras = {
        genetic.crossover: genetic.crossover != "uniform",
        genetic.selection: genetic.selection != "ranking",
        "whole multipliers": settings.whole_multipliers,
        f"seed {settings.seed}": settings.seed != seed,
        "stopped": run.cut_short,
    }
    return ", ".join([*said, *(words for words, applies in extras.items() if applies)])


def _gain(before: Plan, after: Plan) -> str:
    units, cost = before.line.units, before.cost.total
    gain = cost_difference(units, cost, after.cost.total)
    return f"{units.cost_text(gain, cost)} ({1 - after.cost.total / cost:.1%})"


def cheaper_text(found: Cheaper, stopped: bool) -> str:
    rates, lost = found.before.inputs.settings.rates, given_up_text(found.given_up)
    before, kept = found.before.plan(rates), found.kept.plan(rates)
    if found.improved:
        said = [f"This plan saves another {_gain(before, kept)} against “{before.title}”."]
    else:
        keeping = f" that keeps {lost}" if lost else ""
        said = [f"No cheaper plan was found{keeping}."]
    if found.trade_off:
        gain = _gain(kept, found.trade_off.plan(rates)) + (" more" if found.improved else "")
        said.append(f"Trade-off: free order would save {gain}, but gives up {lost}.")
    said += [speed_warning(kept), "The search was stopped early." if stopped else ""]
    return " ".join(filter(None, said))
