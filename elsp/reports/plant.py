"""An assignment in words and rows: the moves, what they save, and each machine after them."""

from elsp.model.line import title_of
from elsp.model.plan import Plan
from elsp.model.plant_plan import PlantPlan, ProductMove, plant_cost
from elsp.model.units import Units, count_text, listing, number, shorten
from elsp.planning.assignment.shares import stock_of
from elsp.reports.rows import Rows, text_table
from elsp.simulation import TOLERANCE
from elsp.tables.reading.placements import Placement
from elsp.work.machines import plant_limits
from elsp.work.scenario import Scenario

FINE_PRINT = (
    "No product is split between machines. Every wheel has passed the stock simulation. "
    "The assignment is the best that was found, and is not proven."
)


def _money(plant: PlantPlan, amount: float) -> str:
    """To the same digit as the plant's total, so that the parts add up."""
    units = _units(plant)
    return units.cost_figure(amount / units.cost.factor, plant.cost / units.cost.factor)


def _units(plant: PlantPlan) -> Units:
    return next(iter(plant.units.values()))


def headline(plant: PlantPlan) -> str:
    """Say what the moves save, or what the plant costs with none."""
    units, count, today = _units(plant), len(plant.moves), plant.cost_today
    total = f"{_money(plant, plant.cost)} {units.cost.unit}"
    moving = f"Moving {count_text(count, 'product')}"
    if not count:
        said = f"With every product where it is today, the plant's {units.cost_name} is {total}."
    elif today is None:
        stuck = listing([shorten(name) for name, plan in plant.today.items() if plan is None])
        said = (
            f"As assigned today, no wheel fits on {stuck}. {moving} mends that, and gives the "
            f"lowest {units.cost_name} that was found: {total}."
        )
    else:
        saved = today - plant.cost
        said = (
            f"{moving} {'saves' if saved >= 0 else 'adds'} {_money(plant, abs(saved))} "
            f"{units.cost.unit} ({abs(saved) / today:.1%}). The plant's {units.cost_name} goes "
            f"from {_money(plant, today)} to {_money(plant, plant.cost)}."
        )
    return said + " The search was cut short." * plant.cut_short


def move_rows(plant: PlantPlan) -> Rows:
    """`Frees` and `Takes` are run time at top speed, before any changeover."""
    rows: Rows = []
    for move in plant.moves:
        source, target = (plant.units[name].share for name in (move.source, move.target))
        rows.append(
            {
                "Product": title_of(plant.machines[move.target].line, move.product),
                "From": move.source,
                "To": move.target,
                source.title("Frees"): float(f"{move.frees * source.factor:.3g}"),
                target.title("Takes"): float(f"{move.takes * target.factor:.3g}"),
            }
        )
    return rows


def move_sentence(plant: PlantPlan, move: ProductMove) -> str:
    """Say where a product moves, and how much time that frees and takes."""
    title = title_of(plant.machines[move.target].line, move.product)
    frees = plant.units[move.source].share(move.frees, digits=2)
    takes = plant.units[move.target].share(move.takes, digits=2)
    return f"{title}: from {move.source} to {move.target}. Frees {frees}, and takes {takes}."


def taken_notice(plant: PlantPlan) -> str:
    """Say which products have been moved in the table."""
    moves = [f"{shorten(m.product)} to {shorten(m.target)}" for m in plant.moves]
    return f"Moved in the table: {listing(moves, 12)}."


def what_can_move(placed: list[Placement]) -> str:
    """Say how many products can run on more than one machine."""
    free = sum(len(each.machines) > 1 for each in placed)
    said = f"{free:,} of {len(placed):,} products can run on more than one machine."
    if not free:
        said = "No product has a second machine. To allow moves, add a column of other machines."
    if split := [shorten(each.product) for each in placed if each.split]:
        said += f" The demand for {listing(split)} is split. A search for moves would end that."
    return said


def over_the_limits(work: Scenario, plant: PlantPlan) -> list[str]:
    """Warn if the machines' wheels together break a limit on stock.

    Wheels that were planned one at a time can each keep a limit, and together break it.
    """
    pallets, value = stock_of(plant.machines.values())
    used = {"max_pallets": (pallets, "{} pallets"), "max_stock_value": (value, "stock worth {}")}
    return [
        f"Together these wheels can reach {used[name][1].format(number(used[name][0]))}, and the "
        f"plant's limit is {number(limit)}. To share it, plan them together under Machines on "
        "the Line page."
        for name, limit in plant_limits(work).items()
        if used[name][0] > limit * (1 + TOLERANCE)
    ]


def machine_rows(plant: PlantPlan) -> Rows:
    """Each machine after the moves, as the rows of a table."""
    return [_machine_row(plant, name, plant.machines.get(name)) for name in plant.units]


def _machine_row(plant: PlantPlan, name: str, plan: Plan | None) -> dict[str, object]:
    units, moves = plant.units[name], plant.moves
    load, cost = (plan.line.load, plant_cost([plan])) if plan else (0.0, 0.0)
    row: dict[str, object] = {
        "Machine": name,
        "Products": str(len(plan.line.products) if plan else 0),
    }
    if moves:
        freed = sum(move.frees for move in moves if move.source == name)
        taken = sum(move.takes for move in moves if move.target == name)
        row["Load today"] = f"{max(0.0, load + freed - taken):.0%}"
    row["Load after" if moves else "Load"] = f"{load:.0%}"
    row["Wheel repeats every"] = units.duration(plan.cycle_length) if plan else "Stands idle"
    row[units.cost.title(units.cost_name.capitalize())] = _money(plant, cost)
    lines = [each.line for each in plant.machines.values()]
    if any(line.max_pallets for line in lines):
        row["Share of pallets"] = number(plan.line.max_pallets or 0, 3) if plan else "0"
    if any(line.max_stock_value for line in lines):
        row["Share of stock value"] = number(plan.line.max_stock_value or 0, 3) if plan else "0"
    return row


def plant_text(plant: PlantPlan) -> str:
    """Write an assignment out for the terminal."""
    tables = (text_table(rows) for rows in (move_rows(plant), machine_rows(plant)) if rows)
    return "\n\n".join([headline(plant), *tables, FINE_PRINT])
