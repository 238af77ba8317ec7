"""The one editable grid. `show` takes any rows of text, and `edit` the product table.

Every cell is text. A number cell would turn a pasted 23,4 into 234 before we saw it; as text it
reaches the same reader as a file does. docs/architecture.md says why no library draws it.
"""

from elsp.ui.grid.component import Look, Typed, height, show
from elsp.ui.grid.products import edit, edit_side_columns

__all__ = ["Look", "Typed", "edit", "edit_side_columns", "height", "show"]
