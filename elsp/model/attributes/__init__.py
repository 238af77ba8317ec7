"""One declaration for each column of the product table, and for each setting of the line.

They drive the checks on a `Product` and a `Line`, the reader, the options and the pages' labels.
"""

from elsp.model.attributes.columns import ATTRIBUTES, Attribute, Field
from elsp.model.attributes.settings import SETTINGS, Setting

__all__ = ["ATTRIBUTES", "SETTINGS", "Attribute", "Field", "Setting"]
