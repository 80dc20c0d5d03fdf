"""What people add to a review: a shortlist with decisions, pinned views and comments."""

import time
from collections.abc import Sequence
from typing import Any

from gapminer.compute.errors import GapMinerError, numbered, unknown
from gapminer.studies.state.handle import Handle
from gapminer.studies.storage.images import checked_image, pin_subject, row_subject
from gapminer.studies.storage.journal import ConflictError
from gapminer.studies.storage.records import Comment, Pick, Pin, storable
from gapminer.studies.storage.transaction import Transaction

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


def _is_imported(transaction: Transaction, number: int) -> bool:
    return any(0 <= number - part.first_id < part.rows for part in transaction.imports())


def _require_row(transaction: Transaction, number: int, *statuses: str) -> None:
    if _is_imported(transaction, number):
        return
    if (trial := transaction.find_trial(number)) is None:
        raise GapMinerError(f"There is no row {number}; the Data page shows the ids.")
    if statuses and (status := trial.status) not in statuses:
        raise GapMinerError(
            f"Trial {number} is {status}, and a review compares only measurements; run it first."
        )


def _set_pick(transaction: Transaction, number: int, **values: Any) -> None:
    if transaction.picks.get(number) is None:
        transaction.picks.add(Pick(number, False, False, None, None, time.time()))
    transaction.picks.change(number, **values)


def set_listed(handle: Handle, numbers: Sequence[int], listed: bool) -> None:
    """A row that leaves the shortlist keeps its decision, for when it comes back."""
    with handle.writing() as transaction:
        before = {pick.id for pick in transaction.picks.all(listed=True)}
        changed = [number for number in numbers if (number in before) != listed]
        if listed and len(before) + len(changed) > MOST_LISTED:
            raise GapMinerError(f"A shortlist holds up to {MOST_LISTED} rows; take some off first.")
        for number in changed:
            if listed:
                _require_row(transaction, number, "measured")
            _set_pick(transaction, number, listed=listed)
        if changed:
            rows = numbered("row", changed)
            text = f"shortlisted {rows}" if listed else f"took {rows} off the shortlist"
            transaction.journal.note(handle.user, text)


def set_baseline(handle: Handle, number: int | None, seen: int | None = None) -> None:
    """None goes back to the best choice of the study's first rows."""
    with handle.writing() as transaction:
        for pick in transaction.picks.all(baseline=True):
            transaction.picks.change(pick.id, baseline=False)
        if number is not None:
            _require_row(transaction, number, "measured")
            _set_pick(transaction, number, baseline=True)
        which = "the first best choice" if number is None else f"row {number}"
        transaction.journal.note(handle.user, f"made {which} the baseline", "baseline", seen)


def decide(handle: Handle, number: int, decision: str | None, seen: int | None = None) -> None:
    if decision not in (None, *DECISIONS):
        raise unknown("decision", decision, DECISIONS)
    with handle.writing() as transaction:
        pick = next(
            (each for each in transaction.picks.all(listed=True) if each.id == number), None
        )
        if pick is None:
            raise ConflictError(f"Row {number} is not on the shortlist; put it there first.")
        if pick.decision != decision:
            text = f"{decision or 'withdrew the decision on'} row {number}"
            transaction.journal.note(handle.user, text, f"decision on {number}", seen)
            transaction.picks.change(number, decision=decision, decided_by=decision and handle.user)


def add_pin(handle: Handle, key: str, page: str, query: str, note: str, image: bytes) -> None:
    """One `key` makes one pin."""
    pin = Pin(key, page, storable(query), _text(note, "note"), False, handle.user, time.time())
    with handle.writing() as transaction:
        if transaction.pins.get(key) is None:
            if len(transaction.pins.all(removed=False)) >= MOST_PINS:
                raise GapMinerError(f"A review holds up to {MOST_PINS} views; unpin one first.")
            transaction.pins.add(pin)
            transaction.set_image(pin_subject(key), checked_image(image))
            transaction.journal.note(handle.user, f"pinned a view of {page.capitalize()}")


def _pin(transaction: Transaction, key: str) -> Pin:
    if (pin := transaction.pins.get(storable(key))) is None or pin.removed:
        raise ConflictError("That view is no longer pinned; copy what you wrote, and close this.")
    return pin


def remove_pin(handle: Handle, key: str) -> None:
    with handle.writing() as transaction:
        pin = _pin(transaction, key)
        transaction.pins.change(pin.id, removed=True)
        transaction.journal.note(handle.user, f"unpinned {pin.author}'s view: {pin.note}")


def add_comment(handle: Handle, key: str, on: int | str, text: str) -> None:
    """`on` is the id of a row or a trial, or that of a pin. One `key` makes one comment."""
    text = _text(text, "comment")
    with handle.writing() as transaction:
        if isinstance(on, int):
            _require_row(transaction, on)
            subject, what = row_subject(on), f"row {on}"
        else:
            subject, what = pin_subject(on), f"{_pin(transaction, on).author}'s pinned view"
        if transaction.comments.get(key) is None:
            if len(transaction.comments.all(author=handle.user)) >= MOST_COMMENTS:
                raise GapMinerError(
                    f"You have made {MOST_COMMENTS} comments on this study, which is the limit; "
                    "tell its editors in another way."
                )
            transaction.comments.add(Comment(key, subject, text, handle.user, time.time()))
            transaction.journal.note(handle.user, f"commented on {what}")
