"""A page has one name in every layer, and one declaration."""

import re
from importlib.resources import files

import pytest

from gapminer.callbacks.pages import PAGES, merged
from tests.web.pages import listing

NAMES = {"home", "people", *PAGES}
# What belongs to no one page. Anything else in a layer has to bear a page's name.
SHARED = {
    "studies.views": "activity address bands cached_results exports history jobs points status "
    "stored_links targets",
    "dashboard": "about actions components entrance figures filters grids libraries lifecycle "
    "links markup navigation packing picker points shell",
    "callbacks": "actions answers celery_followers context contract followers jobs needs pages "
    "pins points shell starting visitors",
    "assets": "points",
}
# These show accounts as they are stored, in the shared styles.
PLAIN = {"studies.views": {"people", "members"}, "assets": {"people", "members"}}


@pytest.mark.parametrize("layer", SHARED)
def test_each_page_is_one_module_or_folder_of_its_name(layer):
    entries = [each for each in files(f"gapminer.{layer}").iterdir() if each.name[0] not in "_."]
    if layer == "assets":
        loose = {re.split(r"[-.]", each.name)[0] for each in entries if each.is_file()}
        assert not loose & NAMES
        entries = [each for each in entries if each.is_dir()]
    found = [each.name.removesuffix(".py") for each in entries]
    assert sorted(found) == sorted(NAMES - PLAIN.get(layer, set()) | {*SHARED[layer].split()})


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_declared_under_its_own_name(name):
    assert PAGES[name].layout.__module__.split(".")[2] == name


def test_each_function_that_a_callback_calls_in_a_pages_script_is_exported_and_loaded(app):
    client = app.server.test_client()
    pages = listing(client.get("/").text)["pages"]
    scripts = [(each["modules"][0], page) for page, each in pages.items() if each["modules"]]
    exported = {
        (page, function)
        for address, page in scripts
        for function in re.findall(r"export (?:async )?\w+ (\w+)", client.get(address).text)
    }
    functions = (each["clientside_function"] for each in app._callback_list)
    called = {(each["namespace"], each["function_name"]) for each in functions if each}
    assert {page for page, _ in called} <= {"gapminer", *(page for _, page in scripts)}
    assert {each for each in called if each[0] != "gapminer"} <= exported


def test_the_shared_styles_load_before_those_of_the_pages(app):
    sheets = re.findall(
        r"/\* ([\w/-]+)\.css \*/", app.server.test_client().get("/assets/all.css").text
    )
    assert {"base", "discover/page"} <= {*sheets}
    assert sheets == sorted(sheets, key=lambda sheet: "/" in sheet)


def test_pages_may_share_an_answer_but_not_take_the_name_of_another():
    assert merged([{"row": len}, {"row": len, "map": max}]) == {"row": len, "map": max}
    with pytest.raises(ValueError, match="'row'"):
        merged([{"row": len}, {"row": max}])
