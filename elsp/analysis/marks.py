"""How a product is recognised in every picture: one colour, and one short tag."""

import colorsys
import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from elsp.model.line import Line

# Middle tones: they stand out on light and dark pages, and dark text can be read on them.
PALETTE = (
    "#5B9BD5", "#F2A03D", "#63B578", "#A98BD3", "#4DBFC4", "#E5736F",
    "#D9C04A", "#E391C0", "#B08F73", "#9CC45B", "#8496E8", "#F08A5D",
)  # fmt: skip
_DARKEST, _LIGHTEST = 0.52, 0.82  # lightness; below the first, dark text no longer reads
_GOLDEN = 0.381966  # steps of this share of a range never repeat, and stay far apart
_TAG_LETTERS = 3


def _with_lightness(colour: str, lightness: float) -> str:
    hue, _, saturation = colorsys.rgb_to_hls(*(part / 255 for part in bytes.fromhex(colour[1:])))
    return _hex(hue, lightness, saturation)


def _hex(hue: float, lightness: float, saturation: float) -> str:
    parts = colorsys.hls_to_rgb(hue, lightness, saturation)
    return "#" + bytes(round(255 * part) for part in parts).hex().upper()


def _hue(place: int) -> str:
    """The palette, and past its end ever new hues, in turn lighter and darker."""
    if place < len(PALETTE):
        return PALETTE[place]
    return _hex(place * _GOLDEN % 1, (0.78, 0.54, 0.68)[place // len(PALETTE) % 3 - 1], 0.5)


def _groups(line: Line) -> dict[tuple[str, str], list[str]]:
    """Each family's products. A product with no family is a group of its own."""
    groups = defaultdict(list)
    for product in line.products:
        groups[product.family, "" if product.family else product.name].append(product.name)
    return groups


def family_colours(line: Line) -> dict[str, str]:
    return {family: _hue(place) for place, (family, _) in enumerate(_groups(line)) if family}


def colours(line: Line) -> dict[str, str]:
    """By product, as '#RRGGBB'. It follows the table, so it is the same in every plan."""
    found = {}
    for place, names in enumerate(_groups(line).values()):
        for rank, name in enumerate(names):
            lightness = _DARKEST + (_LIGHTEST - _DARKEST) * rank / max(1, len(names) - 1)
            found[name] = _with_lightness(_hue(place), lightness) if names[1:] else _hue(place)
    return {name: found[name] for name in line.names}


def _tag_choices(name: str) -> Iterator[str]:
    """The shortest first: 'Ketchup 500 g' gives K5, K5G, Ke, Ket."""
    words = re.findall(r"[^\W\d_]+|\d+", name) or [name]
    if len(name) <= _TAG_LETTERS:
        yield name
    if words[1:] and words[-1].isdigit():  # a code, such as KET-105
        yield words[0][0] + (words[-1].lstrip("0") or "0")[-_TAG_LETTERS:]
    if words[1:]:
        yield from ("".join(word[0] for word in words[:count]).upper() for count in (2, 3))
    if words[0].isdigit():
        yield words[0][-_TAG_LETTERS:]
    yield from (words[0][:count] for count in (2, 3))


def tags(line: Line) -> dict[str, str]:
    """By product, a few letters that no other product has, for bars too short for a name."""
    shared = len(os.path.commonprefix(line.names))  # noqa: RUF071 (these are not paths)
    found: dict[str, str] = {}
    taken = {name for name in line.names if len(name) <= _TAG_LETTERS}
    clashes: Counter[str] = Counter()
    for name in line.names:
        if len(name) <= _TAG_LETTERS:
            found[name] = name
            continue
        rest = name[shared:].strip()
        choices = list(_tag_choices(rest if rest.isdigit() else name))
        tag = next((choice for choice in choices if choice not in taken), choices[0])
        while tag in taken:
            clashes[choices[0]] += 1
            tag = f"{choices[0]}·{clashes[choices[0]] + 1}"
        found[name] = tag
        taken.add(tag)
    return found
