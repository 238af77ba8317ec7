"""The former home of `reading.figures`."""

from elsp.tables.reading.figures import TypedFigure as Figure

__all__ = ["Figure"]
