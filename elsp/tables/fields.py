"""How the reader groups the columns that `model.attributes` declares."""

from elsp.model.attributes import Field

UNKNOWN_UNIT = "?"
ALTERNATIVES: dict[Field, Field] = {
    "production_rate": "time_per_piece",
    "time_per_piece": "production_rate",
}
RATES: tuple[Field, ...] = ("production_rate", "time_per_piece")
MONEY: tuple[Field, ...] = ("setup_cost", "holding_cost", "unit_cost")
LIMIT_FIELDS: tuple[Field, ...] = ("min_rate", "min_lot", "max_cover", "safety_stock")
RUN_RULE_FIELDS: tuple[Field, ...] = (
    "max_lot",
    "fixed_lot",
    "startup_loss",
    "clean_after",
    "release_time",
    "remaining_life",
)
# These describe the plant as it is now. No plan depends on them.
SIDE_FIELDS: tuple[Field, ...] = ("on_hand", "today_every", "today_lot")
# The settings that limit all stock together, and the column that each needs for every product.
STOCK_LIMITS: dict[str, Field] = {"max_pallets": "pallet_size", "max_stock_value": "unit_cost"}
# A table may have several columns of each of these.
REPEATABLE: tuple[Field, ...] = ("pack_size", "unit_of_measure", "machine_speed")
# What a speed may count in place of product, and the column that says how much product that is.
ROUNDS: dict[str, Field] = {"cycles": "pieces_per_cycle", "batches": "batch_size"}
