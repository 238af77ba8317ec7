"""The sheet for a whole plant: each machine's wheel, load and cost, and the total."""

import math
from html import escape

from elsp.analysis.comparison.plant import PlantCase
from elsp.charts.manager_page.sheet import bullets, sentence, sheet
from elsp.charts.manager_page.wheel import small_wheel
from elsp.reports.comparison.plant import plant_columns, plant_headline, plant_notes

_CROWDED = 10  # machines, above which smaller type leaves the wheels their room


def plant_sheet(title: str, plant: PlantCase) -> str:
    """Write the plant's sheet as HTML: each machine's wheel and cost, and the total."""
    count = len(plant.cases)
    wheels = "".join(
        f"<figure>{small_wheel(case.proposed)}<figcaption>{escape(name)}</figcaption></figure>"
        for name, case in plant.cases.items()
    )
    across = f"grid-template-columns:repeat({math.ceil(math.sqrt(1.5 * count))},1fr)"
    parts = [
        f"<h1>{sentence(plant_headline(plant))}</h1>",
        _table(plant_columns(plant)),
        f'<div class="wheels" style="{across}">{wheels}</div>',
        "<h2>Notes</h2>",
        bullets(plant_notes(plant), "assumed"),
    ]
    return sheet(title, parts, count > _CROWDED)


def _table(columns: dict[str, list[str]]) -> str:
    head = "".join(f"<th>{escape(header)}</th>" for header in columns)
    *machines, total = (
        f"<th>{escape(name)}</th>" + "".join(f"<td>{escape(cell)}</td>" for cell in cells)
        for name, *cells in zip(*columns.values(), strict=True)
    )
    rows = "\n".join(f"<tr>{row}</tr>" for row in (head, *machines))
    return f'<table class="figures machines">{rows}\n<tr class="total">{total}</tr></table>'
