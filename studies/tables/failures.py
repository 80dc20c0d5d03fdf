"""Words that stand where a result should, and say that the trial failed."""

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

_WORDS = (
    "fail(ed|ure|s)?|err(or|ored)?|crash(ed)?|abort(ed)?|time[- ]?out|timed[- ]out|oom|dnf"
    "|out of memory|diverged|no result|did not (work|finish|run to the end)|unsuccessful"
    "|fehlgeschlagen|fehler|échec|échoué|echec|fallido|fallo|fallito|falhou|mislukt|失败|失敗|실패"
)
# Whatever follows is taken as the reason, as in "failed: the nozzle clogged".
_FAILED = rf"(?is)^[(\[]?((run|trial|test) )?({_WORDS})($|[^\pL\pN])"


def split_failures(cells: pa.ChunkedArray) -> tuple[pa.ChunkedArray, pd.Series | None]:
    """The cells without such words, and those words in their places, if there are any."""
    failed = pc.fill_null(pc.match_substring_regex(cells, _FAILED), False)
    if not pc.any(failed).as_py():
        return cells, None
    nothing = pa.scalar(None, cells.type)
    words = pd.Series(pd.array(pc.if_else(failed, cells, nothing), dtype="str"))
    return pc.if_else(failed, nothing, cells), words
