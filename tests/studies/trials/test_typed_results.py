import openpyxl
import pandas as pd
import pytest

import gapminer
from gapminer import GapMinerError
from gapminer.studies.tables.options import Options
from gapminer.studies.trials import recording
from gapminer.studies.trials.doubts import DoubtError
from gapminer.studies.trials.typed_results import (
    Typed,
    UnreadableError,
    already_stored,
    record_typed,
    replace_typed,
)

ROWS = pd.DataFrame(
    {
        "sand": [600.0, 650.5, 700.0, 750.0, 800.0, 1300.0],
        "binder": ["lime", "ash", "lime", "ash", "lime", "ash"],
        "strength": [40.0, 42.5, 44.0, 47.0, 45.0, 41.0],
        "density": [1.1, 1.2, 1.3, 1.25, 1.15, 1.4],
    }
)


@pytest.fixture
def study(no_model):
    """Trials 7 and 8 wait."""
    roles = {"outcomes": ["strength", "density"], "kinds": {"sand": "continuous"}}
    study = gapminer.create_study("mortar", ROWS, maximize="strength", **roles)
    study.add({"sand": 712.44, "binder": "lime"})
    study.add({"sand": 640.0, "binder": "ash"})
    return study


def trial(study, number=7):
    return study.handle.snapshot().trial(number)


def save(study, confirmed=(), **cells):
    return record_typed(study.handle, [Typed(7, {"strength": "43", **cells})], confirmed)


def doubts(study, **cells):
    with pytest.raises(DoubtError) as caught:
        save(study, **cells)
    assert trial(study).status == "proposed"
    return caught.value.doubts


@pytest.mark.parametrize(
    ("column", "text", "value"),
    [
        ("strength", " 43,5 ", 43.5),
        ("strength", "4.35e1", 43.5),
        ("strength", "43,5 %", 43.5),
        ("density", "1,234", 1.234),
        ("sand", "1,234", 1234),
        ("sand", "1 234,5", 1234.5),
        ("sand", "712.4", 712.4),  # From a file, this would count as rounded.
        ("binder", "ASH", "ash"),
        ("density", "n/a", None),
    ],
)
def test_a_cell_is_read_as_its_typist_means_it(study, column, text, value):
    save(study, **{column: text})
    assert trial(study).cells.get(column) == value


def test_a_share_that_is_kept_as_a_fraction_needs_its_sign(no_model, tmp_path):
    book = openpyxl.Workbook()
    for row in [("x", "loss"), (1, 0.005), (2, 0.115), (3, 0.08), (4, 0.091)]:
        book.active.append(row)
    for cell in book.active["B"][1:]:
        cell.number_format = "0.0%"
    book.save(path := tmp_path / "shares.xlsx")
    study = gapminer.create_study("shares", path, minimize="loss", space={"x": (0.0, 9.0)})
    number = study.add({"x": 5.0})
    with pytest.raises(UnreadableError, match=r"write 10\.5% or 0\.105"):
        record_typed(study.handle, [Typed(number, {"loss": "10,5"})])
    record_typed(study.handle, [Typed(number, {"loss": "10,5 %"})])
    assert study.to_frame().loss[number] == 0.105


def test_failures_notes_and_rows_without_a_result(study):
    third = study.add({"sand": 900.0, "binder": "ash"})
    typed = [
        Typed(7, {"strength": "Failed"}, "it cracked"),
        Typed(8, {"sand": "641"}, "still curing"),
        Typed(third, {}, failed=True),
    ]
    recorded = record_typed(study.handle, typed)
    assert (recorded.failed, recorded.measured, recorded.blank) == ([7, third], [], 1)
    assert trial(study).reason == "Failed: it cracked"
    assert (trial(study, 8).status, trial(study, 8).cells["sand"]) == ("proposed", 640)


def test_saving_twice_stores_once_and_never_overwrites(study):
    typed = [Typed(7, {"strength": "43,5"}, "=1+1"), Typed(8, failed=True)]
    assert already_stored(study.handle.snapshot(), typed) == []
    record_typed(study.handle, typed)
    before = study.handle.snapshot()
    assert record_typed(study.handle, typed).repeated == [7, 8]
    assert study.handle.snapshot().header == before.header
    assert (already_stored(before, typed), trial(study).cells["note"]) == ([7, 8], "=1+1")
    other = Typed(7, {"strength": "46"})
    assert already_stored(before, [other]) == []
    with pytest.raises(GapMinerError, match="Trial 7 already has 'strength'"):
        record_typed(study.handle, [other])
    replace_typed(study.handle, other, before.header.revision)
    assert study.history(7)[["old", "new"]].to_numpy().tolist() == [[43.5, 46]]


def test_every_unreadable_cell_is_named_and_nothing_is_stored(study):
    typed = [
        Typed(7, {"strength": "43"}),
        Typed(8, {"strength": "4o.x", "sand": "inf"}, "x" * 1001),
    ]
    with pytest.raises(UnreadableError) as caught:
        record_typed(study.handle, typed)
    assert [each.column for each in caught.value.problems] == ["strength", "sand", None]
    assert len(study.pending()) == 2


def test_an_unusual_result_is_stored_only_once_that_very_value_is_confirmed(study):
    (doubt,) = doubts(study, strength="435")
    assert (doubt.trial, doubt.column, doubt.meant) == (7, "strength", "43.5")
    assert doubts(study, confirmed=[doubt.message], strength="436")
    assert save(study, [doubt.message], strength="435").measured == [7]


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"sand": "7124"}, "outside its range (600 to 1,300)"),
        ({"binder": "lyme"}, "new to the study"),
        ({"strength": "43 l"}, "'43 l', read as 43"),
        ({"strength": "", "density": "1.2"}, "has no strength"),
    ],
)
def test_other_slips_ask_too(study, cells, words):
    assert [words in doubt.message for doubt in doubts(study, **cells)] == [True]


def test_what_was_typed_before_a_renaming_finds_its_column(study):
    study.configure(rename={"strength": "load"})
    save(study)
    assert trial(study).cells["load"] == 43


def test_a_file_asks_only_if_told_to(study, tmp_path):
    (path := tmp_path / "back.csv").write_text("trial,strength\n7,435\n8,44\n")
    with pytest.raises(DoubtError, match="Trial 7 has strength = 435"):
        recording.record(study.handle, path, None, Options(), ask=True)
    assert len(study.pending()) == 2
    assert study.record(path, retrain=False).unusual == [7]
