"""Every machine's week at a glance: its load and its risks, the worst first."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from elsp.analysis.week.risks import Trouble
from elsp.model.line import Line, title_of
from elsp.model.moments import day_text, time_text
from elsp.model.units import count_text, listing, shorten
from elsp.reports.week.briefing import Briefing, WeekFigure
from elsp.reports.week.changes import since_text
from elsp.reports.week.projected_stock import warehouse_text
from elsp.work.machines import at_work
from elsp.work.moved_runs import Offer
from elsp.work.plant_schedule import PlantSchedule, plant_schedule
from elsp.work.scenario import Scenario


def worst_first(briefings: Iterable[Briefing]) -> list[Briefing]:
    """Sort machines by their risks of the worst kind, then of the next, and last by load."""

    def badness(briefing: Briefing) -> tuple[float, ...]:
        troubles = [risk.trouble for risk in briefing.risks]
        short, *others = (troubles.count(trouble) for trouble in Trouble)
        return short, bool(briefing.schedule.overload), *others, _load(briefing)

    return sorted(briefings, key=badness, reverse=True)


def _load(briefing: Briefing) -> float:
    return briefing.days.hours_in_week(briefing.days.first).load


def machine_row(briefing: Briefing) -> dict[str, object]:
    """One machine's week, as a row of the plant's table."""
    return {
        "Machine": briefing.floor.machine,
        "At risk": briefing.verdict,
        "Runs this week": len(briefing.days.runs_in_week(briefing.days.first)),
        "Busy this week (%)": round(100 * _load(briefing)),
        "Line load (%)": round(100 * briefing.schedule.line.load),
    }


def load_text(briefing: Briefing) -> str:
    """Say how full a machine is, and how many runs it has this week."""
    runs = count_text(len(briefing.days.runs_in_week(briefing.days.first)), "run")
    load = briefing.schedule.line.load
    return f"Line load {load:.0%}. This week it has {runs}, and is {_load(briefing):.0%} busy."


@dataclass(frozen=True)
class PlantBriefing:
    """A briefing for each machine that has a schedule. The warehouse is spoken of only here."""

    plant: PlantSchedule

    @cached_property
    def briefings(self) -> list[Briefing]:
        plant = self.plant
        if len(plant.work) == 1:
            return [Briefing(plant.work[name], each) for name, each in plant.machines.items()]
        return [
            Briefing(plant.work[name], replace(each, pallets=None, overflows=()))
            for name, each in plant.machines.items()
        ]

    @property
    def warehouse(self) -> str:
        """Empty for one machine, whose own briefing has it."""
        plant = self.plant
        return warehouse_text(plant.pallets, plant.overflows, plant.limit) * (len(plant.work) > 1)

    @property
    def at_risk(self) -> WeekFigure:
        briefings, lacking = self.briefings, self.plant.lacking
        if len(self.plant.work) == 1:
            return briefings[0].at_risk
        worst = shorten(worst_first(briefings)[0].floor.machine)
        machines = count_text(len(briefings), "machine")
        unsure = [shorten(each.floor.machine) for each in briefings if not each.all_counted]
        short = [{spell.product for spell in each.schedule.shortages} for each in briefings]
        if count := len(set().union(*short)):
            value = f"{count_text(count, 'product')} run{'s' * (count == 1)} out"
            hit = sum(map(bool, short))
            detail = f"On {hit} of {machines}; most on {worst}" if hit > 1 else f"On {worst}"
        elif unsure:
            value, detail = "Not known", f"Stock counts are missing on {listing(unsure, 3)}"
        elif lacking:
            value, detail = "Not all is scheduled", f"Nothing runs out on {machines}"
        else:
            value, detail = "Nothing runs out", f"On {machines}"
        return WeekFigure(
            "At risk", value, detail + "; the warehouse overflows" * bool(self.plant.overflows)
        )

    @property
    def figures(self) -> list[WeekFigure]:
        briefings = self.briefings
        first, machines = briefings[0].days.first, count_text(len(briefings), "machine")
        runs = sum(len(each.days.runs_in_week(each.days.first)) for each in briefings)
        fullest = max(briefings, key=lambda briefing: briefing.schedule.line.load)
        found = [
            self.at_risk,
            WeekFigure(f"Week from {day_text(first)}", count_text(runs, "run"), machines),
            WeekFigure("Highest load", f"{fullest.schedule.line.load:.0%}", fullest.floor.machine),
        ]
        if self.plant.pallets:
            peak, most = math.ceil(round(max(self.plant.pallets.stock), 6)), self.plant.limit
            room = f"The warehouse holds {most:,.0f}" if most else "All machines together"
            found.append(WeekFigure("Most in stock", count_text(peak, "pallet"), room))
        if earlier := [each.replaces.start for each in briefings if each.replaces]:
            upset = {c.run.number for each in briefings for c in each.changes if c.upsets}
            value = count_text(len(upset), "change") if upset else "No change"
            found.append(WeekFigure(since_text(max(earlier), first), value, f"On {machines}"))
        return found


def plant_verdict(work: Scenario) -> tuple[str, bool]:
    """What is at risk in the whole plant, and whether anything runs out. Empty with no schedule."""
    if not any(own.has_schedule for own in at_work(work).values()):
        return "", False
    plant = PlantBriefing(plant_schedule(work))
    if not plant.briefings:
        raise next(iter(plant.plant.lacking.values()))
    short = any(each.schedule.shortages or each.schedule.late_orders for each in plant.briefings)
    return f"{plant.at_risk.value}. {plant.at_risk.detail}.", short


def offer_text(line: Line, offer: Offer) -> str:
    """Word the offer to make a run on another machine."""
    run, title = offer.run, shorten(title_of(line, offer.run.product), 40)
    quantity = line.units.quantity_text(run.quantity)
    return (
        f"{shorten(offer.machine)} can make run {run.number}, {quantity} of {title}, "
        f"by {time_text(offer.end)}. Unmoved, it ends on {time_text(run.end)}."
    )


def lacking_text(machines: Collection[str]) -> list[str]:
    """A warning, if these machines have no schedule."""
    names = listing([shorten(name) for name in machines])
    said = f"There is no schedule for {names} yet, so the downloads have no runs for"
    return [f"{said} {'them' if len(machines) > 1 else 'it'}."] if machines else []
