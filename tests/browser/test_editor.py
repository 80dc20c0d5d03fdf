"""The editor, and the views that are linked to it."""

import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import gapminer
from tests.browser.tab import centre

GOALS = {"maximize": "speed", "minimize": "cost"}
RULES = ["width <= 4 * threads", "policy != 'fifo' or rate < 0.1"]


def test_the_browser_predicts_and_checks_as_python_does(server, visit, runs):
    study = server.create(
        "agreeing",
        runs,
        maximize=["speed", "value"],
        minimize="cost",
        derived={"value": "speed / cost"},
        kinds={"rate": "log", "threads": "set"},
        constraints=RULES,
    )
    tab = visit(server.address(study)).drawn().trained()
    cases = [
        (3.3, 0.002, 1, "arc", None),
        (4, 0.5, 1, "lru", None),
        (4.01, 0.03, 1, "fifo", RULES[0]),
        (8.5, 0.1, 32, "fifo", RULES[1]),
        (12, 0.0007, 8, "lru", "width must be from"),
    ]
    for width, rate, threads, policy, fault in cases:
        tab.value("threads").select_option(str(threads))
        tab.value("policy").select_option(policy)
        tab.value("rate").fill(str(rate))
        tab.value("width").fill(str(width))
        tried = {"width": width, "rate": rate, "threads": threads, "policy": policy}
        expected = study.predict(tried).iloc[0]
        for name in ("speed", "cost", "value"):
            pair = expected[[f"{name}_predicted", f"{name}_std"]].tolist()
            assert tab.estimate(name) == pytest.approx(pair, rel=2e-3, abs=1e-4)
        if fault:
            assert fault in tab("#broken").inner_text()
            expect(tab("#save-draft")).to_be_disabled()
            with pytest.raises(gapminer.GapMinerError):
                study.add(tried)
        else:
            assert not tab("#broken").inner_text()
            study.add(tried)

    # A rule shows as broken while the pointer is still down.
    tab.value("threads").select_option("1")
    tab.value("width").fill("2")
    tab.settle()
    tab.grab("width")
    tab.mouse.move(*tab.place("width", 0.9), steps=3)
    expect(tab("#broken")).to_have_text(f"Breaks {RULES[0]}")
    expect(tab.value("threads")).to_have_attribute("aria-invalid", "true")
    tab.mouse.up()

    tab.do_with_selection("Start from the middle")
    expect(tab("#selected-name")).to_have_text("New trial, not saved")
    tab("#neighbour-count").fill("1")
    expect(tab("#neighbours .point")).to_have_count(2)
    kind = "Front" if tab.trace("neighbours", "Front")["x"] else "Measured"
    ((row, *_),) = tab.trace("neighbours", kind)["customdata"]
    tab.point_at("neighbours", kind, 0)
    expect(tab("#editor .lit")).to_have_attribute("d", re.compile("^M"))
    lit = tab("#editor .lit").get_attribute("d")
    tab.mouse.down()
    tab.mouse.up()
    expect(tab("#selected-name")).to_contain_text(f"Row {row},")
    expect(tab("#editor .selected")).to_have_attribute("d", lit)

    # With too few rows for a model, a proposal still has what was predicted for it.
    stored = study.pending().iloc[0]
    study.exclude(range(5, 41))
    tab.page.goto(server.address(study, query=f"?selected={stored.trial}"))
    assert tab.drawn().estimate("speed") == pytest.approx(
        (stored.speed_predicted, stored.speed_std)
    )


def test_the_keyboard_is_enough(server, visit, runs):
    study = server.create("keys", runs[:4], **GOALS, kinds={"width": "continuous"})
    study.add({**runs.iloc[0, :4], "width": 4.0})
    tab = visit(server.address(study, query="?selected=1")).drawn()
    keys = tab.page.keyboard
    tab.proposal(5).press("Enter")
    expect(tab.value("width")).to_have_value("4")
    tab.axis("width", ".handle").press("PageUp")
    expect(tab.page).to_have_url(re.compile("edits="))
    assert float(tab.value("width").input_value()) > 4
    tab("#undo").press("Enter")
    expect(tab.value("width")).to_have_value("4")

    tab.axis("width", ".name").press("ArrowRight")
    expect(tab.page).to_have_url(re.compile("axes="))
    tab.settle()
    keys.press("ArrowRight")
    assert tab.axes()[:3] == ["rate", "threads", "width"]

    tab.label("Filter width").press("Enter")
    keys.type("3")
    keys.press("Enter")
    expect(tab(".chip")).to_have_text("width: from 3")
    tab(".chip").press("Enter")
    expect(tab(".chip")).to_have_count(0)
    unnamed = tab(":is(input, select, button):visible").evaluate_all(
        """(all) => all.filter((each) => !each.labels.length && !each.ariaLabel && !each.innerText)
          .map((each) => each.outerHTML)"""
    )
    assert not unnamed


def test_fifty_columns_with_a_missing_value_and_a_constant(server, visit):
    names = [f"setting {index} of the machine under test" for index in range(50)]
    table = pd.DataFrame(np.random.default_rng(0).random((12, 50)).round(3), columns=names)
    table[names[1]], table.loc[0, names[0]] = 7.0, np.nan
    study = server.create("wide", table, parameters=names)
    tab = visit(server.address(study, query="?selected=1")).drawn()
    assert tab.axes() == names[:13]
    slot = centre(tab.axis(names[0], ".slot"))
    assert centre(tab.axis(names[0], ".handle")) == pytest.approx(slot, abs=1)
    expect(tab.axis(names[0], "text.missing")).to_have_text("missing")
    middle = tab.place(names[1], 0.5)
    assert centre(tab.axis(names[1], ".handle")) == pytest.approx(middle, abs=1)

    tab.settle()
    tab.drag(centre(tab.axis(names[0], ".name")), tab.place(names[2], 1.1))
    order = [*names[1:3], names[0], *names[3:13]]
    assert tab.axes() == order
    tab("summary:has-text('Axes')").click()
    tab("#axes").get_by_label(names[49]).check()
    tab("#axes").get_by_label(names[12]).uncheck()
    expect(tab.axis(names[12], ".name")).to_have_count(0)
    assert tab.axes() == [*order[:-1], names[49]]

    # Such a view is too long for an address, which then names a stored one.
    tab.press("Show all")
    expect(tab("#editor .column")).to_have_count(50)
    expect(tab.page).to_have_url(re.compile(r"\?link=\w+$"))
    order = tab.axes()
    tab.page.reload()
    assert tab.drawn().axes() == order
