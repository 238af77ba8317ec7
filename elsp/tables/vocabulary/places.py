"""Tells plants from bins, in a column such as 'Location' that could hold either."""

import re

from elsp.tables.vocabulary import words

_PLANT_NUMBER = r"\d{4}"  # as ERPs number plants; a bin is shorter, or has letters or parts
_SITE_LETTERS = 3  # 'FG-01-02' is a bin, and 'LDS-01-02' may be one in Leeds


def may_name_sites(header: str) -> bool:
    """Whether a header could stand over plants. 'Location' could, and 'Bin location' could not."""
    return words.has(words.ANY_PLACE, header) and not words.has(words.WITHIN_A_SITE, header)


def site_in(label: str) -> str:
    """The part of a label that could name a plant: 'Leeds' of 'Leeds/A-01', and '' of 'Rack 3'."""
    if re.fullmatch(_PLANT_NUMBER, label):
        return label
    parts = re.findall(r"[^\W\d_]+|\d+", label)
    shortest = _SITE_LETTERS if sum(map(str.isdecimal, parts)) > 1 else 2
    kept = []
    for before, part in zip(["", *parts], parts, strict=False):
        numbers_a_site = "site" in words.meanings(before) and part.isdecimal()  # as in 'Plant 2'
        is_name = not part.isdecimal() and len(part) >= shortest
        if numbers_a_site or "site" in words.meanings(part) or is_name:
            kept.append(part)
    names = [part for part in kept if not words.has(words.WITHIN_A_SITE, part)]
    written = re.search(r"[\W_]*".join(names), label)
    return written[0] if written else " ".join(names)
