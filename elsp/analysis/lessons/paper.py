"""The old address of `elsp.lessons.paper`."""

from elsp.lessons.paper import reproduce

__all__ = ["reproduce"]
