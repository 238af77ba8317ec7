"""The figures behind the Learn page. They use the example tables, never the planner's."""
