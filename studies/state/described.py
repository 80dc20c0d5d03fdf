"""What there is to say of a category's descriptors, beside the study's present levels."""

from gapminer.compute.errors import listing
from gapminer.studies.state.measured import Measured


def descriptor_notes(measured: Measured, name: str) -> list[str]:
    entry, axis = (
        measured.settings.described[name],
        measured.space.axes[measured.space.positions[name]],
    )
    described, allowed = set(entry.levels), {axis.value_of(code) for code in axis.allowed}
    notes = [*entry.notes]
    if missing := [level for level in axis.levels if level not in described]:
        notes.append(f"Not in the table, and so taken as average: {listing(missing, 5)}.")
    if barred := [level for level in entry.levels if level not in allowed]:
        notes.append(f"Not among its allowed values, and so not proposed: {listing(barred, 5)}.")
    return notes
