"""What a study has been told beyond its rows, as the Data page and the command line state it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from gapminer.compute.errors import counted, listing
from gapminer.studies.search.lessons import lessons_of
from gapminer.studies.state.axes import levels_of
from gapminer.studies.state.described import descriptor_notes
from gapminer.studies.state.earlier import outcome_pairs, shared_parameters
from gapminer.studies.state.settings import Described, EarlierStudy, Settings
from gapminer.studies.state.snapshot import Snapshot


@dataclass(frozen=True)
class KnownLine:
    kind: Literal["descriptors", "learn_from", "noise"]
    name: str  # of the column, or of the earlier study
    text: str
    notes: tuple[str, ...] = ()


def known_lines(snapshot: Snapshot) -> list[KnownLine]:
    settings, lessons = snapshot.settings, lessons_of(snapshot)
    lines = [_described(snapshot, name, entry) for name, entry in settings.descriptors.items()]
    for earlier in settings.learn_from:
        text = " ".join(str(lesson) for lesson in lessons if lesson.study == earlier.name)
        notes = tuple(_matching(settings, earlier))
        lines.append(KnownLine("learn_from", earlier.name, f"Earlier study {text}", notes))
    for name, noise in settings.noise.items():
        unit = "" if settings.is_percent(name) else settings.column(name).unit
        size = f"{settings.shown(name, noise)} {unit}".strip()
        lines.append(KnownLine("noise", name, f"One measurement of {name} scatters by {size}."))
    return lines


def _described(snapshot: Snapshot, name: str, entry: Described) -> KnownLine:
    source = "" if entry.source == "a table" else f" ({entry.source})"
    if name not in snapshot.settings.described:
        text = f"The descriptors of {name}{source} are not used while it is no category to choose."
        return KnownLine("descriptors", name, text)
    measured, described = snapshot.measured, set(entry.levels)
    axis = measured.space.axes[measured.space.positions[name]]
    allowed = {axis.value_of(code) for code in axis.allowed}
    untried = len((described & allowed).difference(levels_of(measured.rows[name])))
    text = f"{counted(entry.rows, 'level')} of {name}, {untried:,} of them untried, "
    text += f"described by {counted(entry.columns, 'number')} each{source}."
    return KnownLine("descriptors", name, text, tuple(descriptor_notes(measured, name)))


def _matching(settings: Settings, earlier: EarlierStudy) -> Iterator[str]:
    shared = shared_parameters(settings, earlier)
    if shared and (others := [n for n in settings.names("parameter") if n not in shared]):
        yield f"It says nothing of {listing(others, 5)}."
    for ours, pair in outcome_pairs(settings, earlier).items():
        if pair.theirs.casefold() != ours.casefold():
            yield f"Its {pair.theirs!r} stands for {ours!r}."
