"""The Run list page: the schedule from today's stock, the wheel as designed, and their files."""
