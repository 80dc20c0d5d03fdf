"""Leave measured rows out of the front and the model, and bring them back."""

from dataclasses import replace

import numpy as np

from gapminer.compute.errors import GapMinerError, listing, numbered
from gapminer.studies.setup.checks import check
from gapminer.studies.state.handle import Handle
from gapminer.studies.state.ids import Ids, id_list


def set_excluded(handle: Handle, ids: Ids, excluded: bool) -> None:
    wanted, measured = id_list(ids), handle.snapshot().measured
    chosen = measured.table.index.isin(wanted)
    if chosen.sum() < len(wanted):
        strangers = sorted(set(wanted) - set(measured.table.index[chosen]))
        raise GapMinerError(
            f"No measured row has the id {listing(strangers)}; use ids from the study's table."
        )
    check(replace(measured, excluded=np.where(chosen, excluded, measured.excluded)))
    said = f"{'excluded' if excluded else 'included'} {numbered('row', wanted)}"
    with handle.writing() as transaction:
        transaction.set_excluded(wanted, excluded)
        transaction.journal.note(handle.user, said)
