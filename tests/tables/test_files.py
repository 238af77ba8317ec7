import csv
import datetime as dt
import io
import zipfile

import pandas as pd
import pytest
import xlsxwriter
import xlwt

from elsp import InputError, example_line, read_line
from elsp.exports.workbook import template
from elsp.tables.table import Plant
from tests.helpers import PAPER_CSV, PLAIN_HEADER, PLANT_CSV, read, report_workbook, workbook

PLANT = Plant("80", "5", carrying_rate="25%")
HEADER = PLAIN_HEADER.split(",")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(("separator", "decimal"), [",.", ",,", ";,", "\t.", "\t,", "|."])
@pytest.mark.parametrize("name", ["paper", "plant"])
def test_however_it_is_saved(name, separator, decimal, encoding):
    source = PAPER_CSV if name == "paper" else PLANT_CSV
    header, *rows = csv.reader(source.read_text().splitlines())
    text = io.StringIO()
    rows = [[cell.replace(".", decimal) for cell in row] for row in rows]
    lines = [["Café report"], [], [h.upper() for h in header], *rows, [], ["Total"]]
    csv.writer(text, delimiter=separator).writerows(["", *line, ""] for line in lines)
    line = read(text.getvalue().encode(encoding), plant=PLANT).line
    assert line.products == example_line(name).products


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf_16_with_no_byte_order_mark_is_asked_about(encoding):
    data = PLANT_CSV.read_text().encode(encoding)
    with pytest.raises(InputError, match="--encoding utf-16-le"):
        read(data, plant=PLANT)
    for given in (
        read(data, plant=PLANT, encoding=encoding),
        read("\ufeff".encode(encoding) + data, plant=PLANT),
    ):
        assert given.line == example_line("plant")


def test_a_report_workbook():
    reading = read(report_workbook(), "report.xlsx", PLANT)
    assert reading.line.names == ["0042", "0043", "0050"]
    assert [p.setup_time for p in reading.line.products] == [0.75, 1.5, 2]
    assert (reading.line.units.quantity, reading.line.units.currency) == ("boxes", "€")
    assert reading.left_out == (
        "Row 8 (0044) is left off the wheel: it has no demand, and is made only for a forecast or "
        "orders.",
        "Row 10 (Total) is left out: it is a totals row.",
    )
    assert reading.notes == ("Not used: column G ('Buyer').", "Nothing is taken from 'About'.")


def test_an_old_workbook_with_formats():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Line")
    rows = [
        ["Part", "Demand/week", "Rate/h", "Setup", "Min speed"],
        [7, 80, 9, dt.time(1, 30), 0.7],
    ]
    for r, row in enumerate([*rows, [8, 40, 9.125, dt.time(0, 15), 1]]):
        for c, (value, style) in enumerate(zip(row, ["000", "0", "0", "h:mm", "0%"], strict=True)):
            sheet.write(r, c, value, xlwt.easyxf(num_format_str=style))
    book.save(file)
    first, second = read(file.getvalue(), "old.xls", PLANT).line.products
    assert (first.name, first.setup_time, first.min_rate) == ("007", 1.5, pytest.approx(6.3))
    assert second.production_rate == second.min_rate == 9.125


def test_formulas_give_their_saved_values_or_a_message():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for r, row in enumerate([HEADER, ["A", 1, 100, 5, 0, 1], ["B", 2, 100, 5, 0, 1]]):
            sheet.write_row(r, 0, row)
        sheet.write_formula("B3", "=B2*7", None, 7)
    assert read(file.getvalue(), "a.xlsx").line.products[1].demand == 7
    unsaved = workbook(S=[HEADER, ["A", 1, 100, 5, 0, 1], ["B", "=B2*7", 100, 5, 0, 1]])
    with pytest.raises(InputError, match=r"Row 3 \(B\), column B.*no saved value"):
        read(unsaved, "a.xlsx")


def test_two_sheets_with_tables_are_a_question():
    rows = [HEADER, ["A", 1, 100, 5, 0, 1], ["B", 2, 100, 5, 0, 1]]
    data = workbook(One=rows, Two=[*rows, ["C", 3, 100, 5, 0, 1]])
    with pytest.raises(InputError, match=r"'One' and 'Two'.*--sheet"):
        read(data, "a.xlsx")
    assert read(data, "a.xlsx", sheet="two").line.names == ["A", "B", "C"]
    with pytest.raises(InputError, match="no sheet 'Three'"):
        read(data, "a.xlsx", sheet="Three")


def test_units_on_a_second_header_row():
    text = 'sep=;\nPart;Demand;Speed;Changeover\n;pcs/week;pcs/h;min\n="007";80;9;30\nB;40;9;6'
    first = read(text, plant=PLANT).line.products[0]
    assert (first.name, first.demand, first.setup_time) == ("007", 1, 0.5)


def test_another_script_in_a_legacy_encoding():
    names = ["Молоко пастеризованное", "Сметана домашняя"]
    data = "\n".join([PLAIN_HEADER, *(f"{name},1,100,5,0,1" for name in names)]).encode("cp1251")
    assert read(data, encoding="cp1251").line.names == names
    assert "not UTF-8" in read(data).table.notes[0]


def test_a_data_frame_and_a_path(paper):
    assert read_line(PAPER_CSV) == read_line(pd.read_csv(PAPER_CSV, index_col=0)) == paper
    line = read_line(pd.read_csv(PLANT_CSV), hours_per_week=80, days_per_week=5, carrying_rate=0.25)
    assert line == example_line("plant")


def test_the_template_reads_as_it_is():
    assert read(template(), "t.xlsx", PLANT).line.products == example_line("plant").products[:3]


def zip_bomb():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" ")
        archive.infolist()[0].file_size = 251_000_000
    return file.getvalue()


@pytest.mark.parametrize(
    ("make", "name", "words"),
    [
        (lambda: b"", "a.csv", "a.csv: It is empty"),
        (lambda: b"PK\x03\x04 broken", "a.xlsx", "cannot be opened"),
        (lambda: bytes(range(256)), "a.csv", "not a table"),
        (lambda: b"product,demand\nA\x1b[0m and some more text,1", "a.csv", "Line 2 has a hidden"),
        (lambda: f'{PLAIN_HEADER}\n"A,1,100,5,0,1\nB,1,9,5,0,1'.encode(), "a.csv", "not closed"),
        (lambda: f"{PLAIN_HEADER}\nA,1,250,9000,5,0,1".encode(), "a.csv", "Row 2 .* more cells"),
        (lambda: b"x" * 50_000_001, "a.csv", "limit of 50 MB"),
        (lambda: b"a,b,c\n" * 10_010, "a.csv", "limit of 10,000 rows"),
        (lambda: b"a\n" * 300_001, "a.csv", "limit of 300,000 rows"),
        (zip_bomb, "a.xlsx", "unpacks to 251 MB"),
    ],
)
def test_a_file_that_cannot_be_read(make, name, words):
    with pytest.raises(InputError, match=words):
        read(make(), name)


def test_text_in_runs_and_text_written_in_its_cell():
    for options in ({"in_memory": True}, {"constant_memory": True}):
        file = io.BytesIO()
        with xlsxwriter.Workbook(file, options) as book:
            sheet, bold = book.add_worksheet(), book.add_format({"bold": True})
            sheet.write_row(0, 0, HEADER)
            for row, name in enumerate(("Nut & bolt ", "Pin "), 1):
                sheet.write_rich_string(row, 0, name, bold, "M8")
                sheet.write_row(row, 1, [1, 100, 5, 0, 1])
            sheet.set_footer("Page &P")
        assert read(file.getvalue(), "a.xlsx").line.names == ["Nut & bolt M8", "Pin M8"]
