"""Short fingerprints, by which saved work knows that it has met the same figures before."""

import hashlib
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from numbers import Real


def digest(value: object) -> str:
    """A short fingerprint of a value.

    It is the same after saving and opening, and after a release has added a field with a default.
    """
    return hashlib.sha256(_plain(value).encode()).hexdigest()[:16]


def _plain(value: object) -> str:
    if isinstance(value, float | Real):
        return f"{float(value) + 0.0:.9g}"  # so that 5 is 5.0, and -0.0 is 0
    if isinstance(value, tuple | list):
        return f"({','.join(map(_plain, value))})"
    if isinstance(value, Mapping):
        return _plain(sorted((str(key), _plain(each)) for key, each in value.items()))
    if is_dataclass(value):
        given = ((field, getattr(value, field.name)) for field in fields(value))
        return _plain({field.name: each for field, each in given if each != field.default})
    return str(value)
