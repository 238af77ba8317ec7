"""Questions about plans and schedules, answered in numbers. `reports` puts them into words."""
