"""Values to hit, windows and weights on the pages."""

from playwright.sync_api import expect


def test_goals_are_typed_on_the_data_page_and_marked_on_the_others(server, visit, runs):
    study = server.create("targets and windows", runs, outcomes=["speed", "cost"])
    tab = visit(server.address(study, "data"))
    keys = tab.page.keyboard

    def enter(text, aim):
        keys.type(text)
        keys.press("Enter")
        expect(tab("#goals")).to_contain_text(aim)
        tab.settle()

    expect(tab.label("Target of speed")).to_be_hidden()
    tab.label("Goal of speed").select_option("target")
    expect(tab.label("Target of speed")).to_be_focused()
    enter("20", "bring speed to 20")
    tab.label("Goal of cost").select_option("window")
    expect(tab.label("Lower end of the window of cost")).to_be_focused()
    enter("6", "keep cost at least 6")
    tab.label("Upper end of the window of cost").fill("5")
    keys.press("Enter")
    tab.told("from 6 to 5 is empty")
    expect(tab.label("Upper end of the window of cost")).to_have_value("")
    tab.label("Upper end of the window of cost").focus()
    enter("8", "within 6 to 8")
    tab.label("Weight of speed").focus()
    enter("2", "weight 2")
    assert study.settings.objectives == {"speed": 20, "cost": (6, 8)}

    tab.page.goto(server.address(study, "discover"))
    tab.drawn()
    expect(tab("#editor .band")).to_have_count(2)
    expect(tab(".annotation-text")).to_contain_text(["6 to 8", "target 20"])
    tab.page.goto(server.address(study, "levels"))
    expect(tab("#explorer .band")).to_have_count(1)
    tab.page.goto(server.address(study, "review"))
    expect(tab(".headlines")).to_contain_text("speed nearest 20")
