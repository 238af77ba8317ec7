"""What can be set for the whole line, with its option on the command line."""

from dataclasses import dataclass
from typing import Literal

from elsp.model import rules
from elsp.model.attributes import kinds


@dataclass(frozen=True)
class Setting:
    """A field of `Plant`. If `Line` has a field of the same name, it is checked by `rule` too."""

    label: str
    option: str
    metavar: str
    help: str
    group: Literal["time", "table", "limits", "changeovers", "cleaning"]
    kind: kinds.Kind = kinds.TEXT
    rule: rules.Rule = rules.ZERO_OR_MORE
    form: Literal["one", "several", "switch"] = "one"


SETTINGS: dict[str, Setting] = {
    "hours_per_week": Setting(
        "Working hours a week",
        "--hours-per-week",
        "H",
        "working time, for tables with units",
        "time",
        kinds.NUMBER,
        rules.up_to(168),
    ),
    "days_per_week": Setting(
        "Working days a week",
        "--days-per-week",
        "D",
        "needed where something is in working days",
        "time",
        kinds.NUMBER,
        rules.up_to(7),
    ),
    "shifts": Setting(
        "Shifts", "--shift", "SHIFT", "such as 'Mon-Fri 06:00-22:00'", "time", form="several"
    ),
    "stops": Setting(
        "Weekly stops", "--stop", "STOP", "such as 'Wed 06:00-14:00'", "time", form="several"
    ),
    "cleans": Setting(
        "Weekly cleans",
        "--clean",
        "CLEAN",
        "a weekly stop after which any product may follow, such as 'Sat 06:00-14:00'",
        "cleaning",
        form="several",
    ),
    "clean_periods": Setting(
        "Every period starts clean",
        "--clean-periods",
        "",
        "the first run of each given period has no changeover",
        "cleaning",
        kinds.SWITCH,
        form="switch",
    ),
    "clean_after": Setting(
        "Clean after",
        "--clean-after",
        "T",
        "the most running time between two cleans, such as '16 hours'",
        "cleaning",
        kinds.DURATION,
        rules.ABOVE_ZERO,
    ),
    "clean_time": Setting(
        "Time for a clean",
        "--clean-time",
        "T",
        "how long such a clean takes, such as '90 min'",
        "cleaning",
        kinds.DURATION,
        rules.ABOVE_ZERO,
    ),
    "efficiency": Setting(
        "Line efficiency",
        "--efficiency",
        "E",
        "the share of its rates that the line holds, such as 85%",
        "table",
        kinds.SHARE,
        rules.SHARE,
    ),
    "carrying_rate": Setting(
        "Carrying rate",
        "--carrying-rate",
        "R",
        "yearly holding cost over unit cost, such as 25%",
        "table",
        kinds.SHARE,
        rules.up_to(10, "1000%"),
    ),
    "currency": Setting("Currency", "--currency", "LABEL", "shown beside costs", "table"),
    "time_name": Setting(
        "Name of the time unit", "--time-name", "NAME", "for a table with no units", "table"
    ),
    "line": Setting(
        "Line or machine", "--line", "NAME", "the one to plan; 'all' for every row", "table"
    ),
    "conversions": Setting(
        "Conversions", "--convert", "RULE", "such as '1 case = 24 units'", "table", form="several"
    ),
    "min_speed": Setting(
        "Minimum speed",
        "--min-speed",
        "SHARE",
        "of top speed, such as 70%",
        "limits",
        kinds.SHARE,
        rules.Rule("from 0% to 100%", lambda value: 0 <= value <= 1),
    ),
    "min_lot": Setting(
        "Minimum lot",
        "--min-lot",
        "Q",
        "the smallest lot: an amount, or a run such as '4 hours'",
        "limits",
        kinds.RUN_AMOUNT,
    ),
    "max_cover": Setting(
        "Maximum cover",
        "--max-cover",
        "T",
        "shelf life: a number, or '30 days'",
        "limits",
        kinds.AGE,
        rules.ABOVE_ZERO,
    ),
    "safety_stock": Setting(
        "Safety stock",
        "--safety-stock",
        "Q",
        "stock never falls below it: an amount, or '5 days' of demand",
        "limits",
        kinds.STOCK_AMOUNT,
    ),
    "period": Setting(
        "Given period",
        "--period",
        "X",
        "a given period: a number, or '1 week'",
        "limits",
        kinds.DURATION,
        rules.ABOVE_ZERO,
    ),
    "wheel_length": Setting(
        "Wheel length",
        "--wheel-length",
        "N",
        "the wheel repeats after so many periods; or a time such as '4 weeks', with a given period",
        "limits",
        kinds.WHEEL,
        rules.ABOVE_ZERO,
    ),
    "service_level": Setting(
        "Service level",
        "--service-level",
        "L",
        "the chance of lasting from one run to the next, such as 98%",
        "limits",
        kinds.SHARE,
        rules.SERVICE,
    ),
    "max_load": Setting(
        "Maximum load",
        "--max-load",
        "SHARE",
        "of any period that runs and changeovers may fill, such as 90%",
        "limits",
        kinds.SHARE,
        rules.SHARE,
    ),
    "max_pallets": Setting(
        "Maximum pallets",
        "--max-pallets",
        "N",
        "the most that all stock may fill at any moment; needs each product's pallet size",
        "limits",
        kinds.NUMBER,
        rules.ABOVE_ZERO,
    ),
    "max_stock_value": Setting(
        "Maximum stock value",
        "--max-stock-value",
        "X",
        "the most that the average stock may be worth; needs each product's unit cost",
        "limits",
        kinds.MONEY,
        rules.ABOVE_ZERO,
    ),
    "running_cost": Setting(
        "Running cost",
        "--running-cost",
        "X",
        "the price of each hour that slowing adds",
        "limits",
        kinds.MONEY,
    ),
    "changeover_hour_cost": Setting(
        "Cost of a changeover hour",
        "--changeover-hour-cost",
        "X",
        "added to a changeover's cost for each hour of it",
        "changeovers",
        kinds.MONEY,
    ),
    "within_family": Setting(
        "Changeover within a family",
        "--within-family",
        "T",
        "such as '20 min'",
        "changeovers",
        kinds.DURATION,
    ),
    "between_families": Setting(
        "Changeover between families",
        "--between-families",
        "T",
        "such as '2 hours'",
        "changeovers",
        kinds.DURATION,
    ),
    "changeovers_add": Setting(
        "Add up changeover tables",
        "--changeovers-add",
        "",
        "add up the tables that apply, in place of taking the largest",
        "changeovers",
        kinds.SWITCH,
        form="switch",
    ),
}
