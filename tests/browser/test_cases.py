"""What the case studies need of the pages, and each page's example."""

import numpy as np
from playwright.sync_api import expect

import gapminer

_WIDTHS = """(images) => Promise.all(images.map(async ({ href }) => {
  const loaded = Object.assign(new Image(), { src: href.baseVal });
  await loaded.decode();
  return loaded.naturalWidth;
}))"""


def test_a_thin_class_is_filled_from_discover(server, visit):
    study = gapminer.create_example("wine", "thin", home=server.home)
    tab = visit(server.address(study)).drawn()
    tab.more().page.get_by_text("Fill a thin class").click()
    tab.press("Fill")
    tab.told("Proposed 5 configurations")
    expect(tab.proposal(179)).to_contain_text("Estimate: cultivar is cultivar 3")
    assert study.pending()["cultivar_estimate"].tolist() == ["cultivar 3"] * 5


def test_images_show_among_the_neighbours_and_under_the_pointer(server, visit, runs):
    study = server.create("pictured", runs, outcomes=["speed", "cost"])
    study.set_images({number: np.eye(4) for number in range(1, 41)})
    tab = visit(server.address(study, query="?selected=3")).drawn()
    expect(tab("#neighbours image")).to_have_count(13)
    assert tab("#neighbours image").evaluate_all(_WIDTHS) == [56] * 13
    tab.point_at("overview", "Measured", 0)
    assert tab(".pointed-picture").evaluate("(i) => i.decode().then(() => i.naturalWidth)") == 56
    tab.mouse.move(0, 0)
    expect(tab(".pointed-picture")).to_have_count(0)


def test_a_page_opens_its_own_example(server, visit, runs):
    tab = visit(server.address(server.create("plain", runs), "review"))
    tab.press("About this page, with an example")
    tab.press("Try it on the cache example")
    expect(tab(".cost")).to_contain_text("15 trials")
    expect(tab(".headlines")).to_contain_text("better")
    expect(tab("#job")).to_be_hidden()


def test_nothing_of_the_study_just_left_reaches_the_next(server, visit, runs):
    tab = visit(server.address(server.create("left", runs, minimize="cost"), "data"))
    tab.label("Goal of cost").select_option("maximize")
    tab.told("Saved cost")
    tab("#columns").evaluate("(node) => (window.left = node)")
    tab.press("About this page, with an example")
    tab.press("Try it on the cache example")
    expect(tab.label("Goal of throughput")).to_have_value("maximize")
    tab.settle()
    assert not tab.page.evaluate("left.isConnected")
    assert server.open(tab(".bar h1").inner_text()).settings.objectives["cost"] == "minimize"
