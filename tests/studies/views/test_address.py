from urllib.parse import urlencode

import pytest

from gapminer.studies.state.focus import Focus
from gapminer.studies.views.activity import activity_of
from gapminer.studies.views.address import arguments, focus_in, to_query, tolerantly
from gapminer.studies.views.discover.settings import DiscoverView


def opened(study, query):
    given = arguments(study.handle, query)
    return focus_in(given), tolerantly(DiscoverView, given)


def test_a_page_as_it_starts_has_no_query(ladder):
    assert to_query(ladder.handle, Focus(), DiscoverView()) == ""


@pytest.mark.parametrize("name", ["a&b=c #d+%20", "<b>é</b>", "12", "null", '"x"', "[1]"])
def test_an_address_gives_back_the_focus_and_the_view(ladder, name):
    levels = {name: (name, 1, 2.5, True, None)}
    focus = Focus(ranges={name: (None, 0.1 + 0.2)}, levels=levels, rows=(), columns=(name,))
    view = DiscoverView(
        target=name, axes=(name,), hide_measured=(0, 2), selected=0, edits=((name, name),)
    )
    query = to_query(ladder.handle, focus, view)
    assert "link=" not in query
    assert repr(opened(ladder, query)) == repr((focus, view))  # Equality would confuse 1 and True.


def test_a_long_address_is_stored_once_for_its_study_and_redraws_no_page(ladder, study):
    focus, view = Focus(rows=tuple(range(5000))), DiscoverView(pca="subset")
    before = activity_of(ladder.handle)
    query = to_query(ladder.handle, focus, view)
    assert len(query) < 40
    assert to_query(ladder.handle, focus, view) == query
    assert opened(ladder, query) == (focus, view)
    assert opened(study, query) == (Focus(), DiscoverView())
    assert activity_of(ladder.handle) == before


@pytest.mark.parametrize(
    "junk",
    [
        {"intervals": "99", "neighbours": "-1", "pca": "none", "utm_source": "mail"},
        {"selected": "9" * 5000, "edits": "[[1]]", "axes": "{}", "hide_measured": "NaN"},
        {"focus": "[" * 5000},
        {"focus": "[1]"},
        {"focus": '{"ranges":{"a":[NaN,1]},"rows":"all","other":1}'},
    ],
)
def test_junk_takes_the_default_and_the_rest_is_kept(ladder, junk):
    assert opened(ladder, f"?{urlencode(junk)}&%ff&&batch=7") == (Focus(), DiscoverView(batch=7))


def test_one_wrong_part_of_a_focus_leaves_the_others(ladder):
    assert opened(ladder, 'focus={"ranges":3,"rows":[2]}')[0] == Focus(rows=(2,))
