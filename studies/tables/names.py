"""Naming columns and rows."""

from collections.abc import Sequence

from gapminer.compute.errors import listing


def distinct_names(given: Sequence[str]) -> tuple[list[str], list[str]]:
    """Trimmed, non-empty, distinct names, and notes on those that had to be made up."""
    trimmed = [name.strip() for name in given]
    taken, seen = set(trimmed), set()
    names: list[str] = []
    unnamed: list[str] = []
    repeated: list[str] = []
    for place, name in enumerate(trimmed, start=1):
        chosen = name
        if not name or name in seen:
            chosen = stem = name or f"column_{place}"
            copy = 1
            while chosen in taken:
                copy += 1
                chosen = f"{stem}_{copy}"
            (repeated if name else unnamed).append(chosen)
        taken.add(chosen)
        seen.add(name)
        names.append(chosen)
    notes = []
    if unnamed:
        notes.append(f"Columns without a name were named by position: {listing(unnamed)}.")
    if repeated:
        notes.append(f"Columns that repeat an earlier name were renamed: {listing(repeated)}.")
    return names, notes


def rows_phrase(positions: Sequence[int], most: int = 8) -> str:
    """Rows as a user counts them, from 1."""
    shown = ", ".join(str(position + 1) for position in positions[:most])
    rest = f" and {len(positions) - most:,} more" if len(positions) > most else ""
    return f"row{'' if len(positions) == 1 else 's'} {shown}{rest}"
