"""What a column of the product table can hold."""

from dataclasses import dataclass
from typing import Literal

from elsp.model import rules
from elsp.model.attributes import kinds

Field = Literal[
    "product",
    "description",
    "family",
    "machine",
    "alt_machine",
    "capable",
    "runs_today",
    "demand",
    "demand_sd",
    "production_rate",
    "time_per_piece",
    "pieces_per_cycle",
    "batch_size",
    "machine_speed",
    "scrap_rate",
    "yield_rate",
    "setup_cost",
    "setup_time",
    "teardown_time",
    "holding_cost",
    "unit_cost",
    "min_rate",
    "min_lot",
    "max_cover",
    "safety_stock",
    "service_level",
    "make_to_order",
    "multiplier",
    "first_period",
    "lot_multiple",
    "pallet_size",
    "pack_size",
    "unit_of_measure",
    "on_hand",
    "today_every",
    "today_lot",
    "last_date",
    "discontinued",
    "max_lot",
    "fixed_lot",
    "startup_loss",
    "release_time",
    "remaining_life",
    "clean_after",
]


@dataclass(frozen=True)
class Attribute:
    """A column. If `Product` has a field of the same name, it is checked and filled from this.

    `names` are its usual headers, comma-separated, and `weak_names` count only if no column has
    one of those. `setting` is the line's value for products that have none of their own.
    """

    label: str
    help: str
    kind: kinds.Kind
    names: str
    weak_names: str = ""
    rule: rules.Rule = rules.ZERO_OR_MORE
    symbol: str = ""
    setting: str = ""

    @property
    def units(self) -> tuple[str, ...]:
        return self.kind.units


ATTRIBUTES: dict[Field, Attribute] = {
    "product": Attribute(
        "Product",
        "A name or code, different for each row.",
        kinds.TEXT,
        "product, products, sku, item, part, material, article, product code, item code, sku code, "
        "part number, part no, item number, item no, product id, item id, material number, "
        "product no, product number, stock code, article number, sku id, material code, "
        "material no, material id, part id, part code, article no, article code, sku number, "
        "sku no, matnr, stock item, finished good",
        "product name, item name, part name, sku name, name, description, item description, "
        "product description, material description, code, id, i, no, row labels",
    ),
    "description": Attribute(
        "Description",
        "Shown beside the product's code.",
        kinds.TEXT,
        "part description, sku description, article description, material name, article name, "
        "short text, material text, desc, item desc, product desc, designation, maktx",
    ),
    "family": Attribute(
        "Family",
        "Products that are quick to change between.",
        kinds.TEXT,
        "family, product family, setup family, changeover family, setup group, changeover group, "
        "family name, family code",
        "group, product group, material group, item group, category",
    ),
    "machine": Attribute(
        "Line or machine",
        "Where the product is made.",
        kinds.TEXT,
        "machine, work center, work centre, workcenter, workcentre, production line, prod line, "
        "resource, machine id, machine no, machine name, machine number, machine code, line name, "
        "filling line, packing line, packaging line, line or machine, line / machine, work cell, "
        "workstation, work station, arbpl, resource id, primary machine, primary line",
        "line, line id, line no, line code, press, filler, cell, equipment, asset, extruder",
    ),
    "alt_machine": Attribute(
        "Other machines",
        "Those that can make it at the same speed, separated by semicolons or commas.",
        kinds.TEXT,
        ", ".join(
            f"{other} {machine}{plural}"
            for other in ("alt", "alternate", "alternative", "other", "backup", "secondary")
            for machine in ("machine", "line", "work center", "work centre", "press", "resource")
            for plural in ("", "s")
        )
        + ", alt wc, alt workcenter, alt workcentre, alt filler"
        + ", can run on, can also run on, also runs on",
    ),
    "capable": Attribute(
        "Capable",
        "No or 0 where this row's machine cannot make the product.",
        kinds.SWITCH,
        "capable, is capable, can run, can make, can produce",
        "qualified, eligible, feasible, compatible, allowed",
    ),
    "runs_today": Attribute(
        "Runs today",
        "Yes in the row for the machine that makes it today, where it has a row for each.",
        kinds.SWITCH,
        "runs today, made today",
        "primary, is primary, preferred, is preferred, default, is default, current, assigned",
    ),
    "demand": Attribute(
        "Demand",
        "How much is sold or used per unit of time (d).",
        kinds.DEMAND,
        "demand, demand rate, sales, usage, consumption, forecast, sales forecast, "
        "demand forecast, offtake, requirement, requirements, sales volume",
        "volume, quantity, qty, order qty, order quantity, ordered, sold, shipped, orders, "
        "delivered, invoiced, billed",
        rules.ABOVE_ZERO,
        "d",
    ),
    "demand_sd": Attribute(
        "Demand deviation",
        "The standard deviation of demand over one time unit of the demand column.",
        kinds.SPREAD,
        "demand sd, demand deviation, demand std dev, demand stdev, demand standard deviation, "
        "sd of demand, sd demand, std dev of demand, standard deviation of demand, demand sigma, "
        "demand std deviation, std dev demand, stdev demand, demand stddev, sales std dev",
        "sd, std dev, stdev, stddev, standard deviation, std deviation, sigma, σ",
    ),
    "production_rate": Attribute(
        "Top speed",
        "The production rate: how much the line makes per unit of running time (p).",
        kinds.SPEED,
        "production rate, prod rate, rate, run rate, speed, line speed, top speed, max speed, "
        "maximum speed, max rate, maximum rate, max production rate, production speed, "
        "line rate, output rate, run speed, machine speed, throughput, rated speed, "
        "filling speed, filler speed, press speed, machine rate, running speed",
        "output, capacity, production",
        rules.ABOVE_ZERO,
        "p",
    ),
    "time_per_piece": Attribute(
        "Time per piece",
        "The time to make one unit, or one cycle or batch of them, in place of a top speed.",
        kinds.PIECE_TIME,
        "time per piece, time per unit, time per part, time per item, cycle time, "
        "processing time, process time, piece time, unit time, run time, batch time, "
        "time per batch, time per cycle, machine time, batch duration, runtime, time per lot, "
        "lot time, time per run",
        rule=rules.ABOVE_ZERO,
    ),
    "pieces_per_cycle": Attribute(
        "Pieces per cycle",
        "How many one cycle or stroke makes, such as a mould's cavities.",
        kinds.AMOUNT,
        "per cycle, per stroke, per shot, per hit, cavities, cavity, cavitation, cavity count, "
        "no of cavities, number of cavities, mould cavities, mold cavities, impressions, cav",
        rule=rules.ABOVE_ZERO,
    ),
    "batch_size": Attribute(
        "Batch size",
        "How many one batch makes, where the time is given per batch.",
        kinds.AMOUNT,
        "batch size, per batch, batch qty, batch quantity, base quantity, base qty, batch yield, "
        "per lot",
        rule=rules.ABOVE_ZERO,
    ),
    "machine_speed": Attribute(
        "Speed on a machine",
        "The top speed on the machine that heads the column. A blank means it cannot run there.",
        kinds.SPEED,
        "",
        rule=rules.ABOVE_ZERO,
    ),
    "scrap_rate": Attribute(
        "Scrap rate",
        "The share of what is made that is thrown away. It lowers the speed.",
        kinds.LOSS,
        "scrap, scrap rate, scrap factor, scrap pct, scrap percent, scrap percentage, "
        "reject rate, defect rate, waste rate, assembly scrap, ausschuss, process loss, "
        "yield loss, production loss, loss rate",
        "loss, losses, waste, rejects, spoilage",
        rules.LOSS,
    ),
    "yield_rate": Attribute(
        "Yield",
        "The share of what is made that is good. It lowers the speed, as a scrap rate does.",
        kinds.SHARE,
        "yield, process yield, first pass yield, yield rate, yield factor, fpy, ausbeute",
        rule=rules.SHARE,
    ),
    "setup_cost": Attribute(
        "Changeover cost",
        "What one changeover to this product costs: the paper's setup cost, a.",
        kinds.MONEY,
        "setup cost, changeover cost, co cost, cost per setup, cost per changeover, "
        "order cost, ordering cost, cost of setup, cost of changeover, die change cost",
        symbol="a",
    ),
    "setup_time": Attribute(
        "Changeover time",
        "How long the line stands for one changeover to this product: the paper's setup time, s.",
        kinds.DURATION,
        "setup time, changeover time, changeover, setup, co time, co, setup duration, "
        "changeover duration, time per setup, time per changeover, die change, die change time, "
        "tool change, tool change time, mould change, mold change, mould change time, "
        "mold change time, make ready, makeready, make ready time",
        symbol="s",
    ),
    "teardown_time": Attribute(
        "Cleanup time",
        "The time to clean up or tear down after a run. It is added to the changeover time.",
        kinds.DURATION,
        ", ".join(
            f"{work}{time}"
            for work in ("teardown", "tear down", "cleanup", "clean up", "cleandown", "clean down")
            for time in ("", " time")
        ),
    ),
    "holding_cost": Attribute(
        "Holding cost",
        "What it costs to keep one unit in stock for one unit of time (h).",
        kinds.HOLDING,
        "holding cost, holding, carrying cost, inventory cost, inventory holding cost, "
        "inventory carrying cost, storage cost, unit holding cost, stock holding cost",
        rule=rules.ABOVE_ZERO,
        symbol="h",
    ),
    "unit_cost": Attribute(
        "Unit cost",
        "What one unit is worth. It values the stock, and with a carrying rate gives the "
        "holding cost.",
        kinds.PRICE,
        "unit cost, standard cost, std cost, cost per unit, cost per piece, cost per case, "
        "cost per item, cost per part, cost per each, cost per kg, value per unit, cost each, "
        "item cost, piece cost, product cost, unit value, cost price, part cost",
        "standard price, std price, moving average price, moving price, valuation price, cogs",
        rules.ABOVE_ZERO,
    ),
    "min_rate": Attribute(
        "Minimum speed",
        "The slowest the line may run this product. 100% means never slow it.",
        kinds.SLOW_SPEED,
        "min rate, min speed, minimum rate, minimum speed, min production rate, "
        "minimum production rate, min run rate, minimum run rate, slowest speed",
    ),
    "min_lot": Attribute(
        "Minimum lot",
        "The smallest lot, such as one tank. As a time, it is the shortest run at top speed.",
        kinds.RUN_AMOUNT,
        "min lot, minimum lot, min lot size, minimum lot size, min batch, minimum batch, "
        "min batch size, minimum batch size, moq, min run, minimum run, minimum order quantity, "
        "min order qty, min order quantity, minimum order qty, min order, minimum order, "
        "min run time, minimum run time, min run length, minimum run length, min campaign, "
        "minimum campaign, min production qty, minimum production quantity",
        setting="min_lot",
    ),
    "max_cover": Attribute(
        "Maximum cover",
        "Shelf life: the longest that a lot and its safety stock may last, in calendar time.",
        kinds.AGE,
        "max cover, maximum cover, shelf life, max shelf life, max age, maximum age, "
        "max stock cover, max coverage, max days of cover, max storage period",
        "total shelf life",
        rules.ABOVE_ZERO,
        setting="max_cover",
    ),
    "safety_stock": Attribute(
        "Safety stock",
        "Stock never falls below this. As a time, it is that much demand.",
        kinds.STOCK_AMOUNT,
        "safety stock, buffer stock, min stock, minimum stock, safety time, safety stock cover, "
        "safety cover, min cover, minimum cover",
        setting="safety_stock",
    ),
    "service_level": Attribute(
        "Service level",
        "The chance that stock lasts from one run to the next, such as 98%.",
        kinds.SHARE,
        "service level, cycle service level, target service level, service level target, csl, "
        "service target",
        rule=rules.SERVICE,
    ),
    "make_to_order": Attribute(
        "Make to order",
        "Yes or MTO: it keeps its place in the wheel, with no safety stock.",
        kinds.SWITCH,
        "make to order, made to order, mto, mts / mto, mto / mts",
        "strategy, planning strategy, stocking policy, production strategy",
    ),
    "multiplier": Attribute(
        "Pinned multiplier",
        "Pins the product to every so many periods.",
        kinds.NUMBER,
        "multiplier, pinned multiplier",
        rule=rules.PERIODS,
    ),
    "first_period": Attribute(
        "First period",
        "Pins the period in which it is first made, from 1 to its multiplier.",
        kinds.NUMBER,
        "first period, pinned first period, start period",
        rule=rules.COUNT,
    ),
    "lot_multiple": Attribute(
        "Lot multiple",
        "Every scheduled lot is a whole number of these: a tank, a pallet, a container.",
        kinds.AMOUNT,
        "lot multiple, order multiple, batch multiple, lot size multiple, rounding value, "
        "rounding quantity, rounding qty, lot increment",
        "tank batch, tank size, per tank, per container, container size, container qty, "
        "container quantity, standard pack, std pack, per bin, per tote, multiple",
    ),
    "pallet_size": Attribute(
        "Pallet size",
        "How many fit one pallet.",
        kinds.AMOUNT,
        "pallet size, pallet qty, pallet quantity",
    ),
    "pack_size": Attribute(
        "Pack size",
        "How many of one thing make another, as in 'Bottles per case'.",
        kinds.NUMBER,
        "",
        "case size, case pack",
    ),
    "unit_of_measure": Attribute(
        "Unit of measure",
        "What the row's figures count, where a header does not say.",
        kinds.TEXT,
        "uom, unit of measure, base uom, base unit of measure, base unit, u / m, meins, bun",
    ),
    "on_hand": Attribute(
        "Stock on hand",
        "What is in stock when the run list starts. Below 0 it is a backlog.",
        kinds.AMOUNT,
        "on hand, stock on hand, current stock, inventory on hand, soh, unrestricted stock, "
        "unrestricted, unrestricted use stock, on hand stock, on hand inventory, qoh, "
        "available stock, stock count, labst",
        "stock, inventory, opening stock, closing stock, stock level, counted",
        rules.ANY_SIGN,
    ),
    "today_every": Attribute(
        "Made today every",
        "The time from one run to the next in today's plan.",
        kinds.AGE,
        "today every, made today every, made every, current interval, current cycle",
    ),
    "today_lot": Attribute(
        "Today's lot",
        "The lot size in today's plan.",
        kinds.AMOUNT,
        "today lot, todays lot, current lot, current lot size, current batch size",
    ),
    "last_date": Attribute(
        "Last date",
        "The product has no demand after this day, and its safety stock is used up by then.",
        kinds.DATE,
        "last date, last sales date, last selling date, last day, end of life date, eol date, "
        "discontinuation date, discontinued on, discontinued from, discontinue date, delist date, "
        "delisting date, phase out date, run out date, effective out date, sold until",
    ),
    "discontinued": Attribute(
        "Discontinued",
        "Yes where the product is not to be made again.",
        kinds.SWITCH,
        "discontinued, obsolete, delisted, phased out, phase out, end of life, eol, deletion flag",
        "status, product status, item status, material status, sku status, lifecycle, life cycle, "
        "lifecycle status",
    ),
    "max_lot": Attribute(
        "Maximum lot",
        "No run is larger. As a time, it is the longest run at top speed.",
        kinds.RUN_AMOUNT,
        ", ".join(
            f"{most} {lot}"
            for most in ("max", "maximum", "largest")
            for lot in ("lot", "lot size", "batch", "batch size", "run", "run length", "campaign")
        ),
    ),
    "fixed_lot": Attribute(
        "Fixed lot",
        "Every run makes just this much: it is the minimum, the multiple and the maximum.",
        kinds.AMOUNT,
        "fixed lot, fixed lot size, fixed batch, fixed batch size, fixed order quantity, "
        "fixed order qty",
    ),
    "startup_loss": Attribute(
        "Start-up loss",
        "What is scrapped whenever the product follows another, or a weekly clean.",
        kinds.AMOUNT,
        ", ".join(
            f"{start} {loss}"
            for start in ("startup", "setup", "changeover")
            for loss in ("loss", "losses", "scrap", "waste", "rejects")
        )
        + ", anfahrverlust, anfahrausschuss",
    ),
    "release_time": Attribute(
        "Release time",
        "Calendar time from when a unit is made until it may be sold, such as quarantine.",
        kinds.AGE,
        "release time, quarantine, quarantine time, quarantine period, gr processing time, "
        "goods receipt processing time, qc hold, qa hold, quality hold, qc hold time, "
        "qa hold time, qc release time, qa release time, incubation, incubation time, "
        "maturation, maturation time, curing time",
    ),
    "remaining_life": Attribute(
        "Life left on delivery",
        "The shelf life that must be left when the product is delivered.",
        kinds.AGE,
        "remaining life, remaining shelf life, min remaining shelf life, min remaining life, "
        "minimum remaining shelf life, minimum remaining life, life left on delivery, "
        "min life on receipt, minimum life on receipt, mlor, customer shelf life, restlaufzeit",
    ),
    "clean_after": Attribute(
        "Clean after",
        "The most running hours between two cleans, once this product has run.",
        kinds.DURATION,
        ", ".join(
            phrase.format(clean)
            for clean in ("clean", "cleans", "cleaning", "cip", "wash")
            for phrase in (
                *("{} after", "{} every", "{} interval", "max run before {}", "max run between {}"),
                *("maximum run before {}", "maximum run between {}", "max run time before {}"),
            )
        ),
    ),
}
