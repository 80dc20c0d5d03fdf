"""The tables that the command line and the pages hand out."""

from collections.abc import Callable

import pandas as pd

from gapminer.studies.reports import worksheet
from gapminer.studies.study import Study

EXPORTS: dict[str, Callable[[Study], pd.DataFrame]] = {
    "rows": Study.to_frame,
    "front": Study.front,
    "trials": Study.trials,
    "pending": lambda study: worksheet(study.settings, study.pending()),
}
