"""A step, typed on the Data page and followed by the editor."""

from playwright.sync_api import expect


def test_a_step_is_typed_beside_the_bounds_and_moves_the_editor(server, visit, runs):
    study = server.create(
        "steps", runs, maximize="speed", minimize="cost", space={"width": (1.0, 9.0)}
    )
    tab = visit(server.address(study, "data"))
    tab.label("Step of width").fill("20")
    tab.page.keyboard.press("Enter")
    expect(tab("body")).to_contain_text("wider than the range")
    expect(tab.label("Step of width")).to_have_value("")
    tab.label("Step of width").fill("0.25")
    tab.page.keyboard.press("Enter")
    expect(tab.label("Kind of width")).to_have_value("stepped")
    assert study.settings.column("width").step == 0.25

    tab = visit(server.address(study)).drawn()
    tab.value("width").fill("2.1")
    expect(tab("#broken")).to_contain_text("width goes in steps of 0.25 from 1")
    tab.value("width").press("ArrowUp")
    expect(tab.value("width")).to_have_value("2.25")
    tab.settle()
    tab.grab("width")
    tab.mouse.move(*tab.place("width", 0.51), steps=3)
    expect(tab.value("width")).to_have_value("5")
