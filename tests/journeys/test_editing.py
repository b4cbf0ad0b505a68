from playwright.sync_api import expect

from tests.support.director import PASSWORD, USERNAME
from tests.support.scenarios import ODD_NAMES, grid, oddly_named, three_schools

PASTE = """(input, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


def test_schools_are_changed_together_and_a_wrong_entry_loses_nothing(director):
    page = director.page
    director.upload(three_schools())
    director.follow("Schools")
    director.follow("Grid")
    page.get_by_label("Cherry, morning bell").fill("800")
    page.get_by_label("Tick all the schools shown").check()
    page.get_by_label("For the ticked schools").select_option(label="Morning bell")
    page.get_by_label("New value").press_sequentially("+10")
    director.press("Apply")
    page.get_by_label("Ash, buses it can park").evaluate(PASTE, "4\teast\nmany\twest\n")
    director.press("Save changes")
    director.sees("Enter a whole number")
    director.check_accessibility()

    director.press("Beech, buses it can park")
    page.keyboard.type("2")
    page.context.clear_cookies(name="sessionid")
    page.keyboard.press("Control+s")
    director.fill({"Username": USERNAME, "Password": PASSWORD})
    director.press("Sign in")
    director.press("Save my entries")
    director.sees("Saved 7 changes")
    schools = director.download("Download scenario")["schools"]
    assert [(s["start"], s.get("parking"), s.get("zone")) for s in schools] == [
        ("08:10", 4, "east"),
        ("08:10", 2, "west"),
        ("08:10", None, None),
    ]


def test_the_matrix_works_from_the_keyboard_across_its_blocks(director):
    page = director.page
    document = grid(32) | {"demand": []}
    for number, school in enumerate(document["schools"]):
        school["name"] = f"S{number:02}"
    director.upload(document)
    director.follow("Transfers")
    director.follow("Matrix")
    page.get_by_label("S00 to S29").focus()
    for key in ("4", "ArrowRight", "5", "Enter", "6", "ArrowLeft", "9", "Escape", "ArrowRight"):
        page.keyboard.press(key)
    director.sees("15 children")
    page.keyboard.press("Control+s")
    director.sees("Saved 3 changes")
    demand = director.download("Download scenario")["demand"]
    assert [tuple(row.values()) for row in demand] == [("s0", "s29", 4), ("s0", "s30", 5), ("s1", "s30", 6)]


def test_a_school_is_dragged_and_another_is_placed_on_the_map(director):
    page = director.page
    director.upload(oddly_named())
    director.follow("Schools")
    director.follow("Map")
    expect(page.locator("#flows tr")).to_have_count(2)
    box = page.get_by_title(ODD_NAMES[0]).bounding_box()
    page.mouse.move(box["x"] + 13, box["y"] + 13)
    page.mouse.down()
    page.mouse.move(box["x"] - 60, box["y"] - 90, steps=4)
    page.mouse.up()
    expect(page.locator("#flows tr")).to_have_count(1)
    page.get_by_label("Latitude").press("Tab")
    expect(page.get_by_label("Longitude")).to_be_focused()
    director.check_accessibility()
    director.press("Save changes")
    director.sees("Saved 2 changes")
    moved = director.download("Download scenario")["schools"][0]
    assert 35.3 < moved["latitude"] < 35.32
    assert moved["longitude"] < -94.4

    director.press("Add a school on the map")
    page.keyboard.press("Enter")
    page.wait_for_url("**/schools/add/?*")
    assert 35.3 < float(page.get_by_label("Latitude").input_value()) < 35.34
