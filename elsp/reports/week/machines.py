"""Every machine's week at a glance: its load and its risks, the worst first."""

from collections.abc import Collection, Iterable, Sequence

from elsp.analysis.week.risks import Trouble
from elsp.model.moments import day_text
from elsp.model.units import count_text, listing, shorten
from elsp.reports.week.briefing import Briefing, WeekFigure


def worst_first(briefings: Iterable[Briefing]) -> list[Briefing]:
    """By the number of risks of the worst kind, then of the next kind, and last by load."""

    def badness(briefing: Briefing) -> tuple[float, ...]:
        troubles = [risk.trouble for risk in briefing.risks]
        short, *others = (troubles.count(trouble) for trouble in Trouble)
        return short, bool(briefing.schedule.overload), *others, _load(briefing)

    return sorted(briefings, key=badness, reverse=True)


def _load(briefing: Briefing) -> float:
    return briefing.days.hours_in_week(briefing.days.first).load


def machine_row(briefing: Briefing) -> dict[str, object]:
    return {
        "Machine": briefing.floor.machine,
        "At risk": briefing.verdict,
        "Runs this week": len(briefing.days.runs_in_week(briefing.days.first)),
        "Busy this week (%)": round(100 * _load(briefing)),
        "Load from demand (%)": round(100 * briefing.schedule.line.load),
    }


def load_text(briefing: Briefing) -> str:
    runs = count_text(len(briefing.days.runs_in_week(briefing.days.first)), "run")
    load = briefing.schedule.line.load
    return f"Load {load:.0%}. This week {runs}, {_load(briefing):.0%} busy."


def plant_figures(briefings: Sequence[Briefing]) -> list[WeekFigure]:
    worst, machines = worst_first(briefings)[0], count_text(len(briefings), "machine")
    short = [len({spell.product for spell in each.schedule.shortages}) for each in briefings]
    if any(short):
        value = f"{count_text(sum(short), 'product')} run{'s' * (sum(short) == 1)} out"
        detail = f"On {sum(map(bool, short))} of {machines}; most on {worst.floor.machine}"
    else:
        known = all(briefing.all_counted for briefing in briefings)
        value, detail = "Nothing runs out" if known else "Not all is counted", f"On {machines}"
    runs = sum(len(each.days.runs_in_week(each.days.first)) for each in briefings)
    fullest = max(briefings, key=lambda briefing: briefing.schedule.line.load)
    return [
        WeekFigure("At risk", value, detail),
        WeekFigure(f"Week from {day_text(worst.days.first)}", count_text(runs, "run"), machines),
        WeekFigure("Highest load", f"{fullest.schedule.line.load:.0%}", fullest.floor.machine),
    ]


def lacking_text(machines: Collection[str]) -> list[str]:
    """A warning, if these machines have no schedule."""
    names = listing([shorten(name) for name in machines])
    return [f"There is no schedule for {names}, which the files leave out."] if machines else []
