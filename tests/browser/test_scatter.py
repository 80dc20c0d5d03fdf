"""The Projection and Navigate pages."""

import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import gapminer
from gapminer.studies.examples.generated import blobs
from tests.support import wait_for

# Keeps what the page last gave its scatter plot, and the plot.
_SPY = """async () => {
  const main = document.getElementById("main-module").href;
  const { Scatter } = await import(new URL("points/scatter.mjs", main));
  const draw = Scatter.prototype.draw;
  Scatter.prototype.draw = function () {
    draw.call(this);
    if (!this.node.previousSibling) window.plot = this;
  };
  document.dispatchEvent(new Event("themed"));
}"""
_SEEN = """() => window.plot?.share === 1 && plot.node.isConnected && {
  ids: plot.points.ids, xy: [...plot.points.xy], proposed: plot.points.proposed,
  pixels: [...plot.places]
    .map((at, i) => at + plot.node.getBoundingClientRect()[i % 2 ? "y" : "x"]),
}"""


def seen(tab):
    """Once the points have come to rest."""
    tab.page.evaluate("new Promise(requestAnimationFrame)")
    found = wait_for(lambda: tab.page.evaluate(_SEEN))
    return found | {name: np.reshape(found[name], (-1, 2)) for name in ("xy", "pixels")}


def opened(visit, address):
    tab = visit(address)
    expect(tab("[data-in-focus]")).to_be_visible()
    tab.page.evaluate(_SPY)
    return tab


def test_weigh_train_drag_check_and_lasso(server, visit):
    table = blobs(600, 5)
    study = server.create("projected", table, labels=["blob"])
    trial = study.add(table.drop(columns="blob").mean())
    tab = opened(visit, server.address(study, "projection"))
    expect(tab("#scatter-legend")).to_contain_text("blob12")
    expect(tab("#scatter-notes")).not_to_contain_text("on top of each other")
    tab.label("x2").fill("0.25")
    expect(tab.page).to_have_url(re.compile("weights="))
    drawn = seen(tab)
    rows = table.drop(columns="blob")
    expected = gapminer.fit_projection(rows, "pca").transform(rows, {"x2": 0.25})
    assert drawn["xy"] == pytest.approx(expected[np.array(drawn["ids"]) - 1], abs=1e-3)
    assert drawn["proposed"] == [trial]
    tab.mouse.move(*drawn["pixels"][drawn["xy"][:, 0].argmax()])
    expect(tab(".hint strong")).to_contain_text("Row ")

    tab("label:text-is('Isomap')").click()
    tab("summary:text-is('Training settings')").click()
    tab("#train-fraction").fill("40")
    tab("#train-highest").fill("16")
    tab.press("Train")
    tab.told("Trained Isomap on 240 rows")
    expect(tab(".marks span")).to_have_text(["2", "4", "8", "16"])
    expect(tab("#sliders")).to_contain_text("the network's doing")
    model = gapminer.fit_projection(rows, "isomap", (2, 16), fraction=0.4)
    box, asked = tab("#value").bounding_box(), len(tab.requests)
    tab.mouse.move(box["x"] + box["width"] - 10, box["y"] + box["height"] / 2)
    tab.mouse.down()
    tab.mouse.move(box["x"] + 0.45 * box["width"], box["y"] + box["height"] / 2, steps=3)
    value, drawn = 2 * 8 ** float(tab("#value").input_value()), seen(tab)
    assert 4 < value < 8
    expected = model.transform(rows, value)[np.array(drawn["ids"]) - 1]
    assert drawn["xy"] == pytest.approx(expected, abs=1e-3)
    assert not [url for url in tab.requests[asked:] if "_answers" in url and "/row" not in url]
    tab.mouse.up()

    tab("#projection-colour").select_option(label="each point's error")
    expect(tab("#scatter-legend")).to_contain_text("Each point's error")
    tab.press("Check against the real method")
    expect(tab(".caption").last).to_contain_text(
        f"Isomap itself: neighbours {round(value)}, 240 rows"
    )
    tab("#value").press("ArrowRight")
    expect(tab(".scatter")).to_have_count(1)
    expect(tab.page).to_have_url(re.compile(f"value={round(value) + 1}"))

    pixels, box = seen(tab)["pixels"], tab(".scatter").bounding_box()
    middle, top, bottom = round(np.median(pixels[:, 0])), box["y"] + 2, box["y"] + box["height"] - 2
    tab.mouse.move(middle, top)
    tab.mouse.down()
    for corner in ((middle, bottom), (box["x"] + 2, bottom), (box["x"] + 2, top)):
        tab.mouse.move(*corner)
    tab.mouse.up()
    count = int((pixels[:, 0] < middle).sum())
    expect(tab(".chip")).to_have_text(f"{count} picked rows")
    expect(tab(".scatter")).to_have_attribute("data-in-focus", str(count))
    tab("#pages a:text-is('Discover')").click()
    expect(tab("#shown-count")).to_have_text(f"Showing {count} of 600 rows.")


def test_index_and_zoom_in_and_out(server, visit):
    study = gapminer.create_example("blobs", home=server.home)
    labels, tab = study.to_frame()["blob"], visit(server.address(study, "navigate"))
    tab.press("Index the rows")
    expect(tab("#share")).to_contain_text("1,000 points stand for all 100,000 rows")
    tab.page.evaluate(_SPY)
    overview = seen(tab)["ids"]
    for depth in range(2, 6):
        drawn = seen(tab)
        tab.mouse.click(*np.median(drawn["pixels"][labels[drawn["ids"]] == 4], axis=0))
        expect(tab("#crumbs button")).to_have_count(depth)
    deep = seen(tab)["ids"]
    assert (labels[deep] == 4).mean() >= 0.95
    expect(tab("#differences li")).to_have_count(6)
    expect(tab.page).to_have_url(re.compile(r"(%22in%22.*){4}"))
    tab.page.reload()
    tab.press("Focus on this view")
    expect(tab(".chip")).to_have_text("1,000 picked rows")
    expect(tab(".scatter")).to_have_attribute("data-in-focus", "1000")
    tab.page.evaluate(_SPY)
    assert seen(tab)["ids"] == deep

    tab.press("Back, fresh sample")
    expect(tab("#crumbs button").last).to_have_text("Zoomed in, fresh sample12.5%")
    for share in ("25%", "50%", "100%"):
        tab(".scatter").press("-")
        expect(tab("#share strong")).to_have_text(share)
    assert seen(tab)["ids"] == overview
    expect(tab("#crumbs button")).to_have_count(1)


def test_rows_that_fall_on_a_few_spots_are_explained(server, visit):
    levels = {"a": [1, 2, 3], "b": [1, 2, 3], "c": list("pqrst"), "d": list("uvwxyz")}
    table = pd.MultiIndex.from_product(levels.values(), names=levels).to_frame(index=False)
    study = server.create("every combination", table, parameters=list(levels))
    tab = opened(visit, server.address(study, "projection"))
    expect(tab("#scatter-notes")).to_contain_text("on top of each other, in 9 spots")
    for name in "abcd":
        tab.label(name).fill("0")
    expect(tab("#scatter-notes")).to_contain_text("in 1 spot.")
