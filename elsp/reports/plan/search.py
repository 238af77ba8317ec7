"""How a search is going, and how it went."""

from collections.abc import Sequence
from itertools import compress

from elsp.analysis.plan.searching import Cheaper, has_curve
from elsp.model.plan import Plan
from elsp.model.policies import POLICY_NAMES, RATE_NAMES, Rates, one_speed
from elsp.model.search import Progress
from elsp.model.units import Units
from elsp.reports.plan.limits import given_up_text
from elsp.reports.plan.slowing import speed_warning, two_speeds_demand
from elsp.reports.rounding import cost_difference
from elsp.work.study import Inputs, Result

_FOUND_BY = {
    "fallback": "by copying how often a simpler plan makes each product",
    "local search": "by the final small changes",
    "proof": "by the exact search",
}


def progress_text(now: Progress, units: Units) -> str:
    """Say how far a running search has got."""
    stage = f"{POLICY_NAMES[now.policy]}, {RATE_NAMES[now.rates]}."
    if now.fitting is not None:
        stage = f"{RATE_NAMES[now.rates].capitalize()}: generation {now.step:,} of {now.steps:,}."
    return f"{stage} Best so far: {units.cost_text(now.best) if now.best else 'none yet'}."


def chart_title(result: Result, rates: Rates) -> str:
    """The title of the genetic algorithm's curve or, with none, of the parts of the cost."""
    plan = result.plan(one_speed(rates))
    if not has_curve(result):
        title = f"What makes up the {plan.line.units.cost_name}"
        if result.cut_short or all(p.fitting is None for p in result.history):
            return title
        return f"Only one set of multipliers fits, so nothing is bred. {title}"
    steps = [
        p for p in result.history if p.rates == plan.rates and p.policy == "basic-period" and p.best
    ]
    if not any(p.fitting is not None for p in steps):
        return "The search"
    first = min(steps, key=lambda p: round((p.best or 0) / plan.cost.total, 9))
    last = max(p.step for p in steps if p.fitting is not None)
    when = _FOUND_BY.get(first.phase) or f"in generation {first.step:,} of {last:,}"
    best = "Best at one speed" if rates == "flexible" else "Best"
    return f"{best}: {plan.line.units.cost_text(plan.cost.total)}, found {when}."


def run_labels(runs: Sequence[Inputs]) -> list[str]:
    """Label runs by their main settings, and any other in which they differ."""
    settings = [_named_settings(inputs) for inputs in runs]
    differing = [len(set(words)) > 1 for words in zip(*settings, strict=True)]
    return [
        ", ".join([own[0], *filter(None, compress(own[1:], differing[1:]))]) for own in settings
    ]


def _named_settings(inputs: Inputs) -> list[str]:
    """The main ones first, as one text. A switch that is as usual has no words."""
    settings, products = inputs.settings, len(inputs.reading.line.products)
    genetic = settings.genetic
    rates = f"CR {genetic.crossover_rate:g}, MR {genetic.mutation_rate_for(products):.3g}"
    main = "varying rates" if genetic.varying_rates else rates
    return [
        f"{main}, population {genetic.population_for(products)}",
        genetic.crossover,
        genetic.selection,
        f"pressure {genetic.selection_pressure:g}",
        f"{genetic.generations:,} generations",
        f"seed {settings.seed}",
        f"period {inputs.plant.period}" * bool(inputs.plant.period),
        "whole multipliers" * settings.whole_multipliers,
        "early stop" * genetic.early_stop,
        "best not kept" * (not genetic.keep_best),
        "no fresh start" * (not genetic.rescue),
        "full range" * (not genetic.tight_range),
        "no final small changes" * (not genetic.local_search),
        "with proof" * settings.exact,
    ]


def _gain(before: Plan, after: Plan) -> str:
    units, cost = before.line.units, before.cost.total
    gain = cost_difference(units, cost, after.cost.total)
    return f"{units.cost_text(gain, cost)} ({1 - after.cost.total / cost:.1%})"


def cheaper_text(found: Cheaper, stopped: bool) -> str:
    """Say what the search for a cheaper plan has found."""
    rates, lost = found.before.inputs.settings.rates, given_up_text(found.given_up)
    before, kept = found.before.plan(rates), found.kept.plan(rates)
    if found.improved:
        said = [f"This plan saves another {_gain(before, kept)} against “{before.title}”."]
    else:
        keeping = f" that keeps {lost}" if lost else ""
        said = [f"No cheaper plan was found{' at one speed' * bool(found.two_speeds)}{keeping}."]
    if found.trade_off:
        gain = _gain(kept, found.trade_off.plan(rates)) + (" more" if found.improved else "")
        said.append(f"Trade-off: free order would save {gain}, but gives up {lost}.")
    if flexible := found.two_speeds:
        said += [
            f"Two speeds would save {_gain(kept, flexible)} more.",
            two_speeds_demand(flexible),
        ]
    said += [speed_warning(kept), "The search was stopped early." if stopped else ""]
    return " ".join(filter(None, said))
