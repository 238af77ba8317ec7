"""Excel workbooks that are ready to print. Each says all that its page says."""

from elsp.exports.workbook.inputs import template
from elsp.exports.workbook.run_lists import orders_workbook, plan_workbook, schedule_workbook

__all__ = ["orders_workbook", "plan_workbook", "schedule_workbook", "template"]
