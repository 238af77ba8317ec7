"""The page and the command line take the same steps, so they must save the same work."""

import json
from dataclasses import replace

from elsp.cli import main
from elsp.exports import scenario
from tests.browser.driver import download, press, sees, settle, upload
from tests.browser.test_run_list import production_orders
from tests.mondays import WEEK, plant_work

COUNT = b"Material;Qty\nKetchup 1 kg;5200\nMustard;300\n"


def test_three_mondays_give_the_same_saved_work(visitor, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    first = scenario.save(plant_work(replace(WEEK, weeks=3)))
    (tmp_path / "0.json").write_bytes(first)
    (tmp_path / "count.csv").write_bytes(COUNT)
    for monday, options in enumerate(
        ("", "--start 2027-01-11 --stock count.csv", "--start 2027-01-18")
    ):
        files = f"schedule {monday}.json --save {monday + 1}.json {options}"
        assert main(files.split()) == 0

    page = visitor("/Run_list", "This table has no units")
    upload(page, "0.json", first, "Open")
    production_orders(page)  # which hands it to the floor and the ERP, as --save does
    press(page, "From now")
    file = {"name": "count.csv", "mimeType": "text/csv", "buffer": COUNT}
    page.locator("input[type=file]").last.set_input_files(file)
    settle(page)
    press(page, "Schedule from here")
    press(page, "Take this")
    sees(page, "Week from Mon 11 Jan")
    production_orders(page)
    press(page, "From now")
    if (go_on := page.get_by_role("button", name="Go on to Mon 18 Jan")).count():
        go_on.click()
        settle(page)
    press(page, "Schedule from here")
    sees(page, "Week from Mon 18 Jan")
    production_orders(page)
    saved = json.loads(download(page, "Save scenario"))
    assert saved == json.loads((tmp_path / "3.json").read_bytes())
