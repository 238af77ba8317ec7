"""Monday's files: a stock count, a forecast or an order list, read against the table's products.

`opening` finds the sheet, and a `Ledger` records what becomes of each column and row. `counts`,
`forecasts` and `orders` read one kind each. They ask through `answers`, and give an `Account`.
`updates` is for a later file of average demand.
"""
