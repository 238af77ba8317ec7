"""Each kind of file, with its own columns and its few rules.

`products` makes the product table, with the `matrices`, `pairs`, `speeds`, `listed_settings` and
`history` that its files hold. `counts`, `forecasts` and `orders` are read against that table.
"""
