"""Rows without outcomes: did they fail, or are they planned?"""

from collections.abc import Iterator

import numpy as np

from gapminer.studies.setup.checkup.finding import Answer, Finding, joined, rows_named
from gapminer.studies.state.measured import Measured


def _guessed_plan(measured: Measured) -> Iterator[Finding]:
    planned = measured.rows.index[measured.planned].tolist() if measured.guessed_plans else []
    if ids := [id for id in planned if any(id in file for file in measured.guessed_plans)]:
        only = "" if measured.settings.candidates else ", and nothing else is proposed"
        yield Finding(
            "no-outcome",
            f"{rows_named(ids)} without a result {'is' if len(ids) == 1 else 'are'} taken as "
            f"your plan{only}.",
            tuple(measured.awaited_outcomes),
            (
                Answer("Yes, a plan", {"blank_rows": "planned"}),
                Answer("No, they failed", {"blank_rows": "failed"}),
                Answer("Neither", {"blank_rows": "ignored"}),
            ),
            ids,
        )


def rows_without_outcomes(measured: Measured) -> Iterator[Finding]:
    yield from _guessed_plan(measured)
    unexplained = measured.blank & ~measured.planned
    if measured.settings.blank_rows is not None or not unexplained.any():
        return
    ids, names = measured.rows.index[unexplained].tolist(), measured.awaited_outcomes
    one, lack = len(ids) == 1, joined([*map(repr, names)], 3)
    they, are = ("It", "is") if one else ("They", "are")
    failed = Answer(f"{they} failed", {"blank_rows": "failed"})
    planned = Answer(f"{they} {are} planned", {"blank_rows": "planned"})
    # People add their plans below their results, and failures fall anywhere.
    last = unexplained[int(np.argmax(unexplained)) :].all()
    answers = (planned, failed) if last else (failed, planned)
    question = "did it fail, or is it planned" if one else "did they fail, or are they planned"
    yield Finding(
        "no-outcome",
        f"{rows_named(ids)} {'has' if one else 'have'} no result for {lack}: {question}?",
        tuple(names),
        (*answers, Answer("Neither", {"blank_rows": "ignored"})),
        ids,
        serious=True,
    )
