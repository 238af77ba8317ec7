"""The table and settings in words: what they are, and how two sets of them differ."""

from collections.abc import Iterator
from dataclasses import asdict

from elsp.model.policies import POLICY_NAMES, RATE_NAMES
from elsp.model.units import shorten
from elsp.tables.reading.plant import LABELS
from elsp.tables.table import cell_text
from elsp.work.study import Inputs


def described(inputs: Inputs) -> dict[str, str]:
    """Every setting in words."""
    plant, settings = asdict(inputs.plant), inputs.settings
    words = {label: plant[name] for name, label in LABELS.items()}
    words |= {
        "Kind of plan": POLICY_NAMES[settings.policy],
        "Slowing": RATE_NAMES[settings.rates],
        "Seed": str(settings.seed),
        "Largest multiplier": str(settings.max_multiplier or ""),
        "Any whole multiplier": "yes" if settings.whole_multipliers else "no",
        "Prove the optimum": "yes" if settings.exact else "no",
    }
    for name, value in asdict(settings.genetic).items():
        shown = {"None": "by the number of products", "True": "yes", "False": "no"}
        words[f"Search: {name.replace('_', ' ')}"] = shown.get(str(value), str(value))
    return words


def changes(before: Inputs, after: Inputs) -> Iterator[str]:
    """What differs between two sets of inputs, as they were typed."""
    old, new = described(before), described(after)
    for label in old:
        if old[label] != new[label]:
            yield f"{label}: {old[label] or 'none'} → {new[label] or 'none'}"
    matrices = [{(m.name, m.kind): m for m in i.table.changeovers} for i in (before, after)]
    for key in matrices[0] | matrices[1]:
        was, now = (side.get(key) for side in matrices)
        if was != now:
            change = "changed" if was and now else "added" if now else "removed"
            yield f"Changeover {key[1]}s, {shorten(key[0])}: {change}"
    yield from _cell_changes(before, after)


def _cell_changes(before: Inputs, after: Inputs) -> Iterator[str]:
    old_rows, new_rows = _by_product(before), _by_product(after)
    for name in old_rows | new_rows:
        if name not in new_rows or name not in old_rows:
            yield f"{shorten(name)}: {'added' if name in new_rows else 'removed'}"
            continue
        for title in old_rows[name] | new_rows[name]:
            was, now = old_rows[name].get(title) or "none", new_rows[name].get(title) or "none"
            if was != now:
                yield f"{shorten(name)}, {title}: {was} → {now}"


def _by_product(inputs: Inputs) -> dict[str, dict[str, str]]:
    reading = inputs.reading
    return {
        product.label: {
            column.title: cell_text(cell)
            for column, cell in zip(inputs.table.columns, inputs.table.rows[row], strict=True)
            if column.field
        }
        for product, row in zip(reading.line.products, reading.rows, strict=True)
    }
