"""Which product on which machine. docs/machines.md has the rules and the method."""

from elsp.planning.assignment.search import assign_products
from elsp.planning.assignment.site import Assignment, Machine, Site

__all__ = ["Assignment", "Machine", "Site", "assign_products"]
