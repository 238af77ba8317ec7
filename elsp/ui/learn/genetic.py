"""Step 6: one generation of the real solver, and then experiments on it."""

import streamlit as st

from elsp.charts import lessons as charts
from elsp.examples import example_line
from elsp.lessons import evolution
from elsp.lessons.evolution import Chromosome
from elsp.ui import choose, jobs, parts, state
from elsp.ui.learn.common import paper_line, picture
from elsp.ui.parts import Markup

_POPULATION = 8
_STAGES = {
    "Bits": "A chromosome holds a few bits for each product. The first generation is random.",
    "Multipliers": (
        "Each group of bits is a number *v*, and *k* is 2 to the power *v*. If *v* is too large to"
        " fit, its bits are flipped first."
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
        "Parents pair off: 1 with 2, 3 with 4. With chance CR = 0.6, a pair trades a random choice"
        " of bits."
    ),
    "Mutation": "Each bit flips with chance MR, here 0.1. The result is the next generation.",
}
_EXPERIMENTS = {
    "paper": "The paper's four settings and two stop rules",
    "grid": "A grid of CR and MR, 200 generations",
    "growth": "The literal algorithm against ours, as the table grows",
}


def show() -> None:
    st.subheader("Inside the GA: breeding better multipliers")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = choose.segment("Stage", _STAGES, **state.view("lesson-stage", "Bits"))
        number = st.number_input(
            "Generation", 0, 100, width=150, **state.view("lesson-generation", 0)
        )
    population, stage = (
        evolution.one_generation(paper_line(), number, _POPULATION),
        list(_STAGES).index(name),
    )
    st.markdown(_STAGES[name])
    st.latex(_formula(name, population))
    parts.grid([_row(place, each, stage) for place, each in enumerate(population, 1)])
    _experiment()


def _formula(stage: str, population: list[Chromosome]) -> str:
    first, size = population[0], len(population)
    if stage in ("Bits", "Multipliers"):
        powers = ", ".join(f"2^{k.bit_length() - 1}" for k in first.multipliers)
        bits = first.bits.replace(" ", r"\;")
        return rf"\text{{Row 1: }} \mathtt{{{bits}}} \to k = 2^v = ({powers})"
    if stage == "Cost":
        return rf"\text{{Row 1: }} \textstyle\sum k\,d/p = {first.load:.3f}" + (
            " < 1" if first.cost else r" \ge 1"
        )
    if stage in ("Rank", "Selection"):
        return (
            rf"\text{{Row 1: }} P = 2\,(N - \text{{rank}}) / (N(N-1)) = 2\,({size} - {first.rank})"
            rf" / {size * (size - 1)} = {first.chance:.3f}"
        )
    after = "crossed_bits" if stage == "Crossover" else "child_bits"
    first = next((c for c in population if getattr(c, after) != c.parent_bits), first)
    steps = (first.parent_bits, first.crossed_bits, first.child_bits)[
        : 2 if stage == "Crossover" else 3
    ]
    return rf"\text{{Row {population.index(first) + 1}: }}" + r" \to ".join(
        r"\mathtt{" + bits.replace(" ", r"\;") + "}" for bits in steps
    )


def _bits(bits: str, before: str = "") -> Markup:
    """With the bits that changed marked."""
    marked = (
        b if b == old else f"<mark>{b}</mark>" for b, old in zip(bits, before or bits, strict=True)
    )
    return Markup(f"<code>{''.join(marked)}</code>")


def _row(place: int, each: Chromosome, stage: int) -> dict[str, object]:
    by_stage: list[dict[str, object]] = [
        {"Row": str(place), "Bits": _bits(each.bits)},
        {"k": ", ".join(map(str, each.multipliers))},
        {"Cost": f"{each.cost:.3f}" if each.cost else f"{each.load:.0%} full"},
        {"Rank": str(each.rank), "Chance": f"{each.chance:.0%}"},
        {"Parent": f"row {each.parent}", "Its bits": _bits(each.parent_bits)},
        {"Crossed": _bits(each.crossed_bits, each.parent_bits)},
        {"Mutated": _bits(each.child_bits, each.crossed_bits)},
    ]
    # Later columns stand empty, so that nothing jumps as the stages are revealed.
    return {
        k: v if at <= stage else None for at, cells in enumerate(by_stage) for k, v in cells.items()
    }


def _experiment() -> None:
    st.subheader("Does it find the optimum?")
    st.markdown(
        f"One run proves little. Each setting here gets {evolution.SEEDS} seeds of the paper's "
        "algorithm with no additions, at top speed, and is scored against the proven optimum."
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        kind = choose.dropdown(
            "Experiment",
            _EXPERIMENTS,
            format_func=_EXPERIMENTS.__getitem__,
            **state.view("lesson-experiment", "paper"),
        )
        lines = {
            "bomberger": "Bomberger's ten products at 44%",
            "paper": "The paper's five products",
        }
        example = choose.dropdown(
            "Line",
            lines,
            format_func=lines.__getitem__,
            disabled=kind == "growth",
            **state.view("lesson-trial-line", "bomberger"),
        )
        pressed = st.button("Run the experiment", type="primary")
    name = "experiment-growth" if kind == "growth" else f"experiment-{kind}-{example}"
    job = jobs.current(name)
    if pressed and (job is None or job.stopped):
        if kind == "growth":
            job = jobs.start(name, len(evolution.SIZES), evolution.growth)
        else:
            settings, line = (
                evolution.variants("grid" if kind == "grid" else "paper"),
                example_line(example),
            )
            job = jobs.start(
                name, len(settings), lambda watcher: evolution.trials(line, settings, watcher)
            )
    if job is None:
        return

    def draw() -> None:
        if job.error:
            parts.refuse(job.error)
        if not (found := job.items[:]):
            return
        growing = kind == "growth"
        picture(charts.growth_chart(found) if growing else charts.trials_chart(found), "experiment")
        parts.grid(evolution.growth_rows(found) if growing else evolution.trial_rows(found))
        if growing:
            st.caption(
                f"Made-up lines at 70% load, {evolution.SEEDS_BY_SIZE} seeds each. The literal"
                " algorithm has no fallback."
            )

    jobs.follow(
        job,
        "experiment",
        lambda: (len(job.items) / job.about, f"{len(job.items)} of {job.about} done"),
        draw,
    )
