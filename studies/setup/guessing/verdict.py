"""A guess at a column's role."""

from dataclasses import dataclass

from gapminer.studies.state.settings import Role


@dataclass(frozen=True)
class Verdict:
    role: Role
    why: str
    doubtful: bool = False
