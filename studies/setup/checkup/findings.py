"""All of a study's findings."""

from collections.abc import Sequence

import pandas as pd

from gapminer.studies.setup.checkup.broken_rules import broken_rules
from gapminer.studies.setup.checkup.constants import constants
from gapminer.studies.setup.checkup.finding import KINDS, Finding
from gapminer.studies.setup.checkup.leaks import leaks
from gapminer.studies.setup.checkup.no_outcome import rows_without_outcomes
from gapminer.studies.setup.checkup.odd_cells import odd_cells
from gapminer.studies.setup.checkup.ranks import Ranks
from gapminer.studies.setup.checkup.relations import relations
from gapminer.studies.setup.checkup.roles import doubtful_roles
from gapminer.studies.setup.checkup.together import moved_together
from gapminer.studies.state.measured import Measured


def findings_of(measured: Measured) -> list[Finding]:
    """The most serious first."""
    ranks = Ranks(measured)
    leaked = [*leaks(measured, ranks)]
    suspects = {finding.columns[0] for finding in leaked}
    found = [
        *odd_cells(measured),
        *rows_without_outcomes(measured),
        *leaked,
        *(each for each in doubtful_roles(measured) if each.columns[0] not in suspects),
        *relations(measured),
        *broken_rules(measured),
        *moved_together(measured, ranks),
        *constants(measured),
    ]
    return sorted(found, key=lambda finding: (not finding.serious, KINDS.index(finding.kind)))


def as_table(findings: Sequence[Finding]) -> pd.DataFrame:
    rows = [(f.kind, f.message, [*f.columns], [*f.rows], f.fix) for f in findings]
    return pd.DataFrame(rows, columns=["kind", "message", "columns", "rows", "fix"], dtype=object)
