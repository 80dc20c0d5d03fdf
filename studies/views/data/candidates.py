"""The list to choose from, as the Data page states it."""

from dataclasses import dataclass
from typing import Literal

from gapminer.studies.search.offer import offer_of
from gapminer.studies.state.snapshot import Snapshot


@dataclass(frozen=True)
class ListLine:
    kind: Literal["list", "plan"] | None
    text: str


def list_line(snapshot: Snapshot) -> ListLine:
    if (offer := offer_of(snapshot)) is None:
        return ListLine(None, "No list: anything allowed may be proposed.")
    return ListLine("list" if offer.file else "plan", str(offer))
