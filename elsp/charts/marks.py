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
_DARKEST, _LIGHTEST = 0.52, 0.82  # lightness
# Dark text needs this luminance behind it for a contrast of 4.5 to 1, by the formula of WCAG 2.
_LEAST_LUMINANCE = 0.245
_GOLDEN = 0.381966  # steps of this share of a range never repeat, and stay far apart
_TAG_LETTERS = 3


def _shades(colour: str, count: int) -> list[str]:
    """From the darkest that text can be read on to the lightest."""
    hue, _, saturation = colorsys.rgb_to_hls(*(part / 255 for part in bytes.fromhex(colour[1:])))
    darkest = _readable(hue, _DARKEST, saturation)
    step = (_LIGHTEST - darkest) / (count - 1)
    return [_hex(hue, darkest + step * rank, saturation) for rank in range(count)]


def _readable(hue: float, lightness: float, saturation: float) -> float:
    """This lightness, or more for hues that look dark, such as blue and purple."""
    while True:
        parts = colorsys.hls_to_rgb(hue, lightness, saturation)
        red, green, blue = (((part + 0.055) / 1.055) ** 2.4 for part in parts)
        if 0.2126 * red + 0.7152 * green + 0.0722 * blue >= _LEAST_LUMINANCE:
            return lightness
        lightness += 0.01


def _hex(hue: float, lightness: float, saturation: float) -> str:
    parts = colorsys.hls_to_rgb(hue, lightness, saturation)
    return "#" + bytes(round(255 * part) for part in parts).hex().upper()


def _hue(place: int) -> str:
    """The palette, and past its end ever new hues, in turn lighter and darker."""
    if place < len(PALETTE):
        return PALETTE[place]
    hue, lightness = place * _GOLDEN % 1, (0.78, 0.54, 0.68)[place // len(PALETTE) % 3 - 1]
    return _hex(hue, _readable(hue, lightness, 0.5), 0.5)


def _groups(line: Line) -> dict[tuple[str, str], list[str]]:
    """Each family's products. A product with no family is a group of its own."""
    groups = defaultdict(list)
    for product in line.products:
        groups[product.family, "" if product.family else product.name].append(product.name)
    return groups


def family_colours(line: Line) -> dict[str, str]:
    """Each family's colour, by name."""
    return {family: _hue(place) for place, (family, _) in enumerate(_groups(line)) if family}


def colours(line: Line) -> dict[str, str]:
    """Each product's colour, as '#RRGGBB'.

    It follows the table, so it is the same in every plan.
    """
    found: dict[str, str] = {}
    for place, names in enumerate(_groups(line).values()):
        shades = _shades(_hue(place), len(names)) if names[1:] else [_hue(place)]
        found |= dict(zip(names, shades, strict=True))
    return {name: found[name] for name in line.names}


def _tag_choices(name: str) -> Iterator[str]:
    """The shortest first: 'Ketchup 500 g' gives K5, K5G, Ke, Ket."""
    words = re.findall(r"[^\W\d_]+|\d+", name) or [name]
    if len(name) <= _TAG_LETTERS:
        yield name
    if words[1:] and words[-1].isdigit():  # a code, such as KET-105
        yield words[0][0] + (words[-1].lstrip("0") or "0")[-_TAG_LETTERS:]
    if words[0].isdigit() and len(words[0]) >= _TAG_LETTERS:  # a code, such as 51207-B
        yield words[0][-_TAG_LETTERS:]
        yield words[0][-_TAG_LETTERS:] + words[-1][0]
    if words[1:]:
        yield from ("".join(word[0] for word in words[:count]).upper() for count in (2, 3))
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


def labels(line: Line) -> dict[str, str]:
    """Each product's label, for a bar that has room.

    A code says little, so it gives way to its tag.
    """
    tag = tags(line)
    return {
        p.name: f"{tag[p.name]} {p.description}" if p.description else p.name for p in line.products
    }
