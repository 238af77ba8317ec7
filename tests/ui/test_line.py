"""The Line page without a browser."""

import pytest
from streamlit.testing.v1 import AppTest

from elsp.ui.line.page import _SECTIONS
from elsp.work import study
from tests.helpers import DATA, ROOT
from tests.ui.pages import grid_of, press, shown


@pytest.fixture
def app():
    return AppTest.from_file(ROOT / "app.py", default_timeout=60).switch_page("pages/Line.py").run()


def section(app, name):
    return app.segmented_control(key="line-section").set_value(name).run()


def inputs(app):
    return app.session_state["desk"].history.work.inputs


def upload(app, *files, to="table"):
    """Each file is a name in tests/data, or a name and its bytes."""
    named = [(f, (DATA / f).read_bytes()) if isinstance(f, str) else f for f in files]
    box = next(each for each in app.file_uploader if each.key.startswith(f"upload-{to}-"))
    return box.set_value([(*file, "application/octet-stream") for file in named]).run()


@pytest.mark.parametrize("file", [None, "sauce.xlsx", "presses.xlsx"])
def test_every_section_draws_with_questions_open(app, file):
    if file:
        upload(app, file)
    for name in _SECTIONS:
        assert ("Shortest cycle" in shown(section(app, name))) == (file is None)


def paste(app, text):
    app.text_area(key="pasted").input(text.replace(",", "\t")).run()
    return press(app, "Read pasted cells")


def answer(app, **texts):
    for name, text in texts.items():
        next(box for box in app.text_input if box.key.endswith(f"-{name}-text")).input(text)
    return app.run()


def pick(app, key, value):
    return app.selectbox(key=key).set_value(value).run()


PLAIN = """Product,Family,Demand,Production rate,Setup time,Holding cost
A,Red,10,100,1,1
B,Green,10,100,1,1
C,Red,10,100,1,1
D,Blue,10,100,1,1"""


def test_the_workbooks_settings_count_only_once_taken_and_spare_what_was_typed(app):
    assert "2 questions" in upload(app, "sauce.xlsx").markdown.values[0]
    assert inputs(app).plant.efficiency == ""
    app.text_input(key="changeover_hour_cost").input("250").run()
    assert "112 hours" in shown(press(app, "Use the workbook's settings"))
    line = inputs(app).reading.line
    assert (line.changeover_hour_cost, line.running_cost) == (250, 310)
    assert "112 hours" not in shown(press(app, "Undo workbook's settings"))


def test_shifts_answer_both_hours_and_days_and_machines_switch_without_loading(app):
    answer(upload(app, "presses.xlsx"), hours_per_week="Mon-Fri 06:00-22:00")
    assert "80 hours" in shown(press(app, "P-250T"))
    first = inputs(app).reading.line.names
    assert "<small>P-630T</small>" in shown(pick(app, "line", "P-630T"))
    assert not set(first) & set(inputs(app).reading.line.names)


def test_each_machine_keeps_its_wheel(app):
    answer(upload(app, "presses.xlsx"), hours_per_week="80", days_per_week="5")
    press(app, "P-250T")
    desk = app.session_state["desk"]
    result = study.run(inputs(app).with_settings(policy="common-cycle"))
    desk.history = desk.history.amended(desk.history.work.with_result(result))
    pick(app.run(), "line", "P-400T")
    assert (desk.history.work.result, list(desk.history.work.pinned)) == (None, [])
    pick(app, "line", "P-250T")
    assert (desk.history.work.result, desk.history.work.pinned) == (result, {})


def test_each_machine_shows_its_own_products_limits(app):
    answer(upload(app, "presses.xlsx"), hours_per_week="80", days_per_week="5")
    section(app, "Limits")
    for machine in ("P-250T", "P-400T"):
        shown(pick(app, "line", machine))
        assert [row[0] for row in grid_of(app)["rows"]] == inputs(app).reading.line.names


def test_a_bad_setting_comes_with_its_box_and_stays_with_its_table(app):
    section(app, "Limits").text_input(key="min_speed").input("70").run()
    assert "with its % sign" in shown(section(app, "Products"))
    assert app.text_input(key="mend-min_speed").value == "70"
    assert "Shortest cycle" in shown(app.text_input(key="mend-min_speed").input("70%").run())
    paste(app, PLAIN)
    assert inputs(app).plant.min_speed == ""
    assert inputs(press(app, "Undo new table")).plant.min_speed == "70%"


def test_one_value_answers_for_a_figure_that_is_nowhere(app):
    paste(app, "Product,Demand,Production rate\nA,10,100\nB,20,100")
    assert "Give a number" in shown(answer(app, **{"column-setup_time": "soon"}))
    assert "30%" in shown(answer(app, **{"column-setup_time": "2"}))
    assert [p.setup_time for p in inputs(app).reading.line.products] == [2, 2]


def test_the_quick_way_gives_two_changeover_times(app):
    section(paste(app, PLAIN), "Changeovers")
    app.text_input(key="within_family").input("0.5").run()
    shown(app.text_input(key="between_families").input("3").run())
    line = inputs(app).reading.line
    assert (line.changeover(0, 2).time, line.changeover(0, 1).time) == (0.5, 3)
    assert [chart.proto.id.endswith("line-in-force") for chart in app.get("plotly_chart")][-1]


def test_a_misspelt_label_is_mended_and_a_half_filled_matrix_is_asked_about(app):
    section(paste(app, PLAIN), "Changeovers")
    cells = "From,Red,Green,Bleu\nRed,0.5,2,4\nGreen,,0.5,3\nBleu,,,0.5"
    app.text_area(key="pasted-matrix").input(cells.replace(",", "\t")).run()
    assert "matches nothing" in shown(press(app, "Read pasted changeovers"))
    assert "half filled" in shown(pick(app, "stray-0", "Blue"))
    shown(press(app, "Both ways"))
    assert inputs(app).reading.line.changeover(3, 0).time == 4
    assert inputs(press(app, "Remove")).reading.line.changeovers is None


def test_files_are_joined_and_read_again_in_another_encoding(app):
    items = "Product,Production rate,Setup time\nŻur,100,1\nSól,100,1\nSer,100,1".encode("cp1250")
    sales = "Product,Demand\nŻur,10\nSól,20\nMiód,5".encode("cp1250")
    assert "Which spelling is right?" in shown(
        upload(app, ("items.csv", items), ("sales.csv", sales))
    )
    section(press(app, "Use these answers"), "Files and sheets")
    assert inputs(pick(app, "encoding", "cp1252")).table.cells("product")[0] == "¯ur"
    assert inputs(pick(app, "encoding", "cp1250")).table.cells("product")[0] == "Żur"
    assert "Products that it lacks" in shown(app)
    assert press(app, "Undo new reading").selectbox(key="encoding").value == "cp1252"


def test_a_stock_count_is_shown_before_it_counts(app):
    press(upload(app, "sauce.xlsx"), "Use the workbook's settings")
    before = inputs(app)
    assert "Nothing changes until you take it" in shown(upload(app, "sauce-stock.csv"))
    assert inputs(app) == before
    app.button(key="take-file").click().run()
    assert inputs(app).reading.line == before.reading.line
    assert app.session_state["desk"].history.work.facts.stock["000100883"].quantity == 1210


def test_a_guessed_encoding_shows_a_name_beside_the_override(app):
    table = PLAIN.replace("A,", "Café,").encode("cp1252")
    said = shown(upload(app, ("french.csv", table)))
    assert inputs(app).table.cells("product")[0] in said
    assert inputs(pick(app, "encoding", "cp1251")).table.cells("product")[0] == "Cafй"


def test_an_answer_counts_at_once_and_a_refused_one_stays_in_its_box(app):
    answer(upload(app, "presses.xlsx"), hours_per_week="Mon-Fri 6 till late", days_per_week="5")
    app.switch_page("pages/Learn.py").run().switch_page("pages/Line.py").run()
    assert "Not taken" in shown(app)
    assert inputs(app).plant.days_per_week == "5"
    assert "Mon-Fri 6 till late" in [box.value for box in app.text_input]


def test_no_more_stock_than_today_is_one_click(app):
    paste(
        app,
        "Product,Demand (per week),Speed (per hour),Setup time (h),Unit cost,Today every (weeks)"
        "\nA,1000,100,1,2,1\nB,2000,100,1,3,2",
    )
    section(answer(app, hours_per_week="80", carrying_rate="20%"), "Limits")
    limit = inputs(press(app, "No more stock than today")).reading.line.max_stock_value
    assert limit == pytest.approx(2 * 1000 / 2 * (1 - 10 / 80) + 3 * 4000 / 2 * (1 - 20 / 80))
