"""Leave measured rows out of the front and the model, and bring them back."""

from gapminer.compute.errors import numbered
from gapminer.studies.setup.checks import check
from gapminer.studies.setup.checkup.answers import with_excluded
from gapminer.studies.state.handle import Handle
from gapminer.studies.state.ids import Ids, id_list


def set_excluded(handle: Handle, ids: Ids, excluded: bool) -> None:
    wanted = id_list(ids)
    check(with_excluded(handle.snapshot().measured, wanted, excluded))
    said = f"{'excluded' if excluded else 'included'} {numbered('row', wanted)}"
    with handle.writing() as transaction:
        transaction.set_excluded(wanted, excluded)
        transaction.journal.note(handle.user, said)
