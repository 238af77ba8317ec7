import pytest

from elsp.model.attributes import ATTRIBUTES
from elsp.tables.table import Column
from elsp.tables.vocabulary.headers import column_for, recognise


@pytest.mark.parametrize(
    ("header", "field", "unit", "quantity"),
    [
        ("SKU", "product", "", ""),
        ("ProductID", "product", "", ""),
        ("d_i", "demand", "", ""),
        ("Demand (d)", "demand", "", ""),
        ("Demand (units/period)", "demand", "", "units"),
        ("Annual demand", "demand", "per year", ""),
        ("demand_pcs_per_week", "demand", "per week", "pieces"),
        ("DEMAND [widgets / month]", "demand", "per month", "widgets"),
        ("Demand (pcs/calendar day)", "demand", "per calendar day", "pieces"),
        ("Demand (pcs/shift)", "demand", "?", ""),
        ("Demand (1000 pcs/week)", "demand", "?", ""),
        ("Demand (per fortnight)", "demand", "?", ""),
        ("Speed (bottles/min)", "production_rate", "per minute", "bottles"),
        ("Speed (bpm)", "production_rate", "per minute", "bottles"),
        ("cph", "production_rate", "per hour", "cases"),
        ("rate_kgph", "production_rate", "per hour", "kg"),
        ("SPM", "production_rate", "per minute", "cycles"),
        ("Run time (min/batch)", "time_per_piece", "minutes", "batches"),
        ("Minutes per batch", "time_per_piece", "minutes", "batches"),
        ("Parts per stroke", "pieces_per_cycle", "", "pieces"),
        ("Unrestricted stock (cs)", "on_hand", "", "cases"),
        ("Total shelf life (days)", "max_cover", "days", ""),
        ("Min order qty", "min_lot", "", ""),
        ("Minimum run (hours)", "min_lot", "hours", ""),
        ("Unit cost (pence)", "unit_cost", "", ""),
        ("Cases per pallet", "pallet_size", "", "cases"),
        ("Bottles per case", "pack_size", "", "bottles"),
        ("Std dev (cases/week)", "demand_sd", "per week", "cases"),
        ("Changeover (mm:ss)", "setup_time", "mm:ss", ""),
        ("Cases per hour", "production_rate", "per hour", "cases"),
        ("Rate (sec/pc)", "time_per_piece", "seconds", "pieces"),
        ("Time per piece (s)", "time_per_piece", "seconds", "pieces"),
        ("Min rate (kg/h)", "min_rate", "per hour", "kg"),
        ("Min. speed %", "min_rate", "% of top speed", ""),
        ("Set-up time in minutes", "setup_time", "minutes", ""),
        ("C/O (hh:mm)", "setup_time", "h:mm", ""),
        ("Changeover ($)", "setup_cost", "", ""),
        ("Changeover cost ($/h)", "setup_cost", "?", ""),
        ("Setup cost (k€)", "setup_cost", "?", ""),
        ("Holding cost ($/case/year)", "holding_cost", "per year", "cases"),
        ("Holding cost (% per year)", "holding_cost", "?", ""),
        ("Shelf life (days)", "max_cover", "days", ""),
        ("Safety stock (days)", "safety_stock", "days", ""),
    ],
)
def test_a_header_gives_its_field_and_unit(header, field, unit, quantity):
    assert recognise(header)[0] == field
    column = column_for(header, field)
    assert (column.unit, column.quantity) == (unit, quantity)


@pytest.mark.parametrize("header", ["Demand variance", "Scrap qty", "Alt material", "Price", ""])
def test_a_lookalike_is_not_taken(header):
    assert recognise(header)[0] is None


@pytest.mark.parametrize(
    "field", sorted(set(ATTRIBUTES) - {"description", "pack_size", "machine_speed", "last_date"})
)
def test_our_own_titles_read_back(field):
    for unit in ("", *ATTRIBUTES[field].units):
        title = Column("", field, unit).title
        assert (recognise(title)[0], column_for(title, field).unit) == (field, unit)
