"""Step 6: one generation of the real solver, stage by stage."""

import streamlit as st

from elsp.lessons import by_hand, evolution, worked
from elsp.lessons.evolution import POPULATION, SETTINGS, Chromosome, Population
from elsp.ui import choose, parts, state
from elsp.ui.learn import experiments
from elsp.ui.parts import Markup

LAST_GENERATION = 100
STAGES = {
    "Bits": "A chromosome holds a few bits for each product. The first generation is random.",
    "Multipliers": (
        "Each group of bits is a number *v*, and *k* is 2 to the power *v*. The largest *v* that"
        " fits differs by product: {top_levels}. A group above that is read with its bits flipped"
        " (marked), so the same bits can mean different things."
    ),
    "Cost": (
        "The multipliers give the period *B*, and so the cost. If the runs alone overfill period 1,"
        " there is no cost."
    ),
    "Rank": (
        "Only the order counts. Overloaded chromosomes come last, and the chance to breed falls"
        " evenly with rank."
    ),
    "Selection": (
        "A roulette wheel with those chances picks a parent for each place in the next generation."
    ),
    "Crossover": (
        f"Parents pair off: 1 with 2, 3 with 4. With chance CR = {SETTINGS.crossover_rate:g}, a"
        " pair trades a random choice of bits."
    ),
    "Mutation": (
        f"Each bit flips with chance MR, here {SETTINGS.mutation_rate:g}. The result is the next"
        " generation."
    ),
}


def show() -> None:
    """Draw the lesson on one generation of the genetic algorithm."""
    st.subheader("Inside the GA: breeding better multipliers", anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = choose.segment("Stage", STAGES, **state.view("lesson-stage", "Bits"))
        view = state.view("lesson-generation", 0)
        number = st.number_input("Generation", 0, LAST_GENERATION, width=150, **view)
    line, stage = by_hand.paper_line(), list(STAGES).index(name)
    population = evolution.one_generation(line, number)
    st.markdown(STAGES[name].format(top_levels=", ".join(map(str, population.top_levels))))
    st.latex(formula(name, population))
    parts.grid([_row(each, stage) for each in population.rows])
    if stage >= list(STAGES).index("Cost"):
        parts.say(standing(population, by_hand.optimum(line, "full").cost.total), "info")
    experiments.show()


def standing(population: Population, optimum: float) -> str:
    """How this generation's best compares with what came before, and why it may be worse."""
    leader, before = population.leader, population.best_before

    def named(cost: float) -> str:
        return f"{'the optimum, ' if cost <= optimum * (1 + 1e-9) else ''}{cost:.3f}"

    now = f"Row {leader.row} holds {named(leader.cost)}" if leader.cost else "No row fits"
    if before and (leader.cost is None or leader.cost > before[0] * (1 + 1e-9)):
        return (
            f"{now}, but generation {before[1]} held {named(before[0])}. The paper's algorithm"
            " replaces every chromosome, so it can lose its best. Its answer is the best ever"
            " seen; elsp's own search also copies the best into each new generation."
        )
    return (
        f"{now}{'' if before else ', by the luck of the draw'}. The paper's algorithm replaces"
        " every chromosome, so the next generation may be worse."
    )


def formula(stage: str, population: Population) -> str:
    """The stage's work on one row: the first in which there is something to see."""
    rows = population.rows
    if stage == "Bits":
        return _about(rows[0], _typed(rows[0].bits))
    if stage == "Multipliers":
        each = next((c for c in rows if c.read_bits != c.bits), rows[0])
        flip = rf" \to {_typed(each.read_bits, each.bits)}" if each.read_bits != each.bits else ""
        levels = ", ".join(str(int(group, 2)) for group in each.read_bits.split())
        read = rf" \to v = ({levels}) \to k = {each.multipliers}"
        return _about(each, _typed(each.bits) + flip + read)
    if stage == "Cost":
        each, line = rows[0], by_hand.paper_line()
        return _about(each, worked.first_period_load(line, each.multipliers, bool(each.cost)))
    if stage in ("Rank", "Selection"):
        each = population.leader if stage == "Rank" else rows[rows[0].parent - 1]
        chance = _about(each, worked.chance_to_breed(each.rank, POPULATION, each.chance))
        return chance if stage == "Rank" else rf"\text{{The first parent picked is }} {chance}"
    for each in rows:
        before = each.parent_bits if stage == "Crossover" else each.crossed_bits
        after = each.crossed_bits if stage == "Crossover" else each.child_bits
        if before != after:
            return _about(each, rf"{_typed(before)} \to {_typed(after, before)}")
    return rf"\text{{{stage} changed no bit in this generation.}}"


def _about(each: Chromosome, work: str) -> str:
    return rf"\text{{row {each.row}: }} {work}"


def _marked(bits: str, before: str, mark: str) -> str:
    """With each bit that changed put in the place of the * in `mark`."""
    pairs = zip(bits, before or bits, strict=True)
    return "".join(bit if bit == old else mark.replace("*", bit) for bit, old in pairs)


def _typed(bits: str, before: str = "") -> str:
    return r"\mathtt{" + _marked(bits, before, r"\underline{*}").replace(" ", r"\;") + "}"


def _cell(bits: str, before: str = "") -> Markup:
    return Markup(f"<code>{_marked(bits, before, '<mark>*</mark>')}</code>")


def _row(each: Chromosome, stage: int) -> dict[str, object]:
    by_stage: list[dict[str, object]] = [
        {"Row": str(each.row), "Bits": _cell(each.bits)},
        {"Read as": _cell(each.read_bits, each.bits), "k": ", ".join(map(str, each.multipliers))},
        {"Cost": f"{each.cost:.3f}" if each.cost else f"{each.load:.0%} full"},
        {"Rank": str(each.rank), "Chance": f"{each.chance:.1%}"},
        {"Parent": f"row {each.parent}", "Its bits": _cell(each.parent_bits)},
        {"Crossed": _cell(each.crossed_bits, each.parent_bits)},
        {"Mutated": _cell(each.child_bits, each.crossed_bits)},
    ]
    # Later columns stand empty, so that nothing jumps as the stages are revealed.
    return {
        k: v if at <= stage else None for at, cells in enumerate(by_stage) for k, v in cells.items()
    }
