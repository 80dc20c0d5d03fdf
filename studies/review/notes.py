"""What people add to a review: a shortlist with decisions, pinned views and comments."""

import time
from collections.abc import Sequence
from typing import Any

from gapminer.compute.errors import GapMinerError, numbered, unknown
from gapminer.studies.handle import Handle
from gapminer.studies.images import checked_image, pin_subject, row_subject
from gapminer.studies.storage.journal import ConflictError
from gapminer.studies.storage.ledger import Ledger
from gapminer.studies.storage.records import Comment, Pick, Pin, storable

DECISIONS = ("accepted", "rejected")
MOST_LISTED = 12
MOST_PINS = 24
MOST_COMMENTS = 500  # by one person
LONGEST_TEXT = 4000


def _text(given: str, what: str) -> str:
    if not (text := storable(given).strip()):
        raise GapMinerError(f"The {what} is empty; write a few words.")
    if len(text) > LONGEST_TEXT:
        raise GapMinerError(f"The {what} is too long; keep it to {LONGEST_TEXT:,} characters.")
    return text


def _is_imported(ledger: Ledger, number: int) -> bool:
    return any(0 <= number - part.first_id < part.rows for part in ledger.imports())


def _require_row(ledger: Ledger, number: int, *statuses: str) -> None:
    if _is_imported(ledger, number):
        return
    if (trial := ledger.find_trial(number)) is None:
        raise GapMinerError(f"There is no row {number}; the Data page shows the ids.")
    if statuses and (status := trial.status) not in statuses:
        raise GapMinerError(
            f"Trial {number} is {status}, and a review compares only measurements; verify it first."
        )


def _set_pick(ledger: Ledger, number: int, **values: Any) -> None:
    if ledger.picks.get(number) is None:
        ledger.picks.add(Pick(number, False, False, None, None, time.time()))
    ledger.picks.change(number, **values)


def set_listed(handle: Handle, numbers: Sequence[int], listed: bool) -> None:
    """A row that leaves the shortlist keeps its decision, for when it comes back."""
    with handle.writing() as ledger:
        before = {pick.id for pick in ledger.picks.all(listed=True)}
        changed = [number for number in numbers if (number in before) != listed]
        if listed and len(before) + len(changed) > MOST_LISTED:
            raise GapMinerError(f"A shortlist holds up to {MOST_LISTED} rows; take some off first.")
        for number in changed:
            if listed:
                _require_row(ledger, number, "measured")
            _set_pick(ledger, number, listed=listed)
        if changed:
            rows = numbered("row", changed)
            text = f"shortlisted {rows}" if listed else f"took {rows} off the shortlist"
            ledger.journal.note(handle.user, text)


def set_baseline(handle: Handle, number: int | None, seen: int | None = None) -> None:
    """None goes back to the best choice of the study's first rows."""
    with handle.writing() as ledger:
        for pick in ledger.picks.all(baseline=True):
            ledger.picks.change(pick.id, baseline=False)
        if number is not None:
            _require_row(ledger, number, "measured")
            _set_pick(ledger, number, baseline=True)
        which = "the first best choice" if number is None else f"row {number}"
        ledger.journal.note(handle.user, f"made {which} the baseline", "baseline", seen)


def decide(handle: Handle, number: int, decision: str | None, seen: int | None = None) -> None:
    if decision not in (None, *DECISIONS):
        raise unknown("decision", decision, DECISIONS)
    with handle.writing() as ledger:
        pick = next((each for each in ledger.picks.all(listed=True) if each.id == number), None)
        if pick is None:
            raise ConflictError(f"Row {number} is not on the shortlist; put it there first.")
        if pick.decision != decision:
            text = f"{decision or 'withdrew the decision on'} row {number}"
            ledger.journal.note(handle.user, text, f"decision on {number}", seen)
            ledger.picks.change(number, decision=decision, decided_by=decision and handle.user)


def add_pin(handle: Handle, key: str, page: str, query: str, note: str, image: bytes) -> None:
    """One `key` makes one pin."""
    pin = Pin(key, page, storable(query), _text(note, "note"), False, handle.user, time.time())
    with handle.writing() as ledger:
        if ledger.pins.get(key) is None:
            if len(ledger.pins.all(removed=False)) >= MOST_PINS:
                raise GapMinerError(f"A review holds up to {MOST_PINS} views; unpin one first.")
            ledger.pins.add(pin)
            ledger.set_image(pin_subject(key), checked_image(image))
            ledger.journal.note(handle.user, f"pinned a view of {page.capitalize()}")


def _pin(ledger: Ledger, key: str) -> Pin:
    if (pin := ledger.pins.get(storable(key))) is None or pin.removed:
        raise ConflictError("That view is no longer pinned; copy what you wrote, and close this.")
    return pin


def remove_pin(handle: Handle, key: str) -> None:
    with handle.writing() as ledger:
        pin = _pin(ledger, key)
        ledger.pins.change(pin.id, removed=True)
        ledger.journal.note(handle.user, f"unpinned {pin.author}'s view: {pin.note}")


def add_comment(handle: Handle, key: str, on: int | str, text: str) -> None:
    """`on` is the id of a row or a trial, or that of a pin. One `key` makes one comment."""
    text = _text(text, "comment")
    with handle.writing() as ledger:
        if isinstance(on, int):
            _require_row(ledger, on)
            subject, what = row_subject(on), f"row {on}"
        else:
            subject, what = pin_subject(on), f"{_pin(ledger, on).author}'s pinned view"
        if ledger.comments.get(key) is None:
            if len(ledger.comments.all(author=handle.user)) >= MOST_COMMENTS:
                raise GapMinerError(
                    f"You have made {MOST_COMMENTS} comments on this study, which is the limit; "
                    "tell its editors in another way."
                )
            ledger.comments.add(Comment(key, subject, text, handle.user, time.time()))
            ledger.journal.note(handle.user, f"commented on {what}")
