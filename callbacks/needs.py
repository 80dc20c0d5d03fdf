"""The right that a callback or an action takes. One that declares none is refused to everyone."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

VIEWER, EDITOR, ADMIN = "viewer", "editor", "admin"
# Where a request names its study. The role is then the user's role in that study, and the handler
# can open no other.
NOWHERE, NAME_IN_PATH, UID_IN_PATH = "nowhere", "name in the path", "uid in the path"
UID_IN_BODY, PAGE_STORE, PAGE_ADDRESS = "uid in the body", "page's store", "page's address"

_Handler = TypeVar("_Handler", bound=Callable[..., Any])


@dataclass(frozen=True)
class Right:
    role: str
    study_in: str | None


def needs(role: str, study_in: str | None = None) -> Callable[[_Handler], _Handler]:
    """Goes below `@app.callback` or `@action`, whose wrappers carry the mark to the gate.

    Unless `study_in` says otherwise, a callback names its study in the "page" store, and an action
    in its argument `study`.
    """
    if role not in (VIEWER, EDITOR, ADMIN):
        raise ValueError(f"A page's handler is for a viewer, an editor or an admin, not {role!r}.")

    def mark(handler: _Handler) -> _Handler:
        vars(handler)["right"] = Right(role, study_in)
        return handler

    return mark


def declared(handler: object, usual_place: str) -> Right | None:
    right = getattr(handler, "right", None)
    return Right(right.role, right.study_in or usual_place) if isinstance(right, Right) else None
