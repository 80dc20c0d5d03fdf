"""Tools that search: Optuna, Ray Tune, scikit-learn, Ax and EDBO+."""

from itertools import takewhile

import pandas as pd

from gapminer.studies.setup.trackers.tool import Layout, Tool
from gapminer.studies.state.cells import type_of


def _objectives_before_parameters(table: pd.DataFrame, rest: list[str]) -> Layout:
    """optuna-dashboard heads objectives with their own names, if they have any."""
    leading = {*takewhile(lambda name: not name.startswith("Param "), table)}
    return Layout({name: "outcome" if name in leading else "bookkeeping" for name in rest})


def _stopped_by_ray(table: pd.DataFrame, parameters: list[str]) -> pd.Series:
    """Ray sets `done` when it stops a trial, early or at its limit.

    A function that returns by itself leaves it false, as one that crashes does. So only the
    number of iterations shows which trials were cut short.
    """
    why = pd.Series(index=table.index, dtype="str")
    if "training_iteration" not in table or type_of(table["training_iteration"]) != "number":
        return why
    steps = table["training_iteration"]
    if "trial_id" in table:
        order = table.sort_values("training_iteration", kind="stable", na_position="first")
        earlier = order["trial_id"].dropna().duplicated(keep="last")
        why = why.mask(earlier.reindex(table.index, fill_value=False), "an earlier iteration")
    last = why.isna() & steps.notna()
    if "done" not in table or not last.any():
        return why
    done = table["done"].astype("str").str.lower() == "true"
    longest = pd.Series(steps[last].max(), index=table.index)
    for name in parameters:  # The number of epochs may be a parameter itself.
        if type_of(allowed := table[name]) == "number" and (steps <= allowed)[last].all():
            longest = allowed if allowed[last & (steps == allowed)].nunique() > 1 else longest
    short = last & (steps < longest)
    if not done[last & ~short].all():
        return why.mask(short & done, "stopped early")
    # A scheduler stops trials at a few rungs. One that stops on a plateau ends each elsewhere.
    if steps[short].nunique() <= max(3, short.sum() / 2):
        why = why.mask(short & done, "stopped early")
    return why.mask(short & ~done, "not done")


def _dropped_by_halving(table: pd.DataFrame, parameters: list[str]) -> pd.Series:
    """A halving search scores a candidate again in each round that it survives."""
    why = pd.Series(index=table.index, dtype="str")
    if not {"iter", "n_resources"} <= {*table} or not parameters:
        return why
    order = table.sort_values("iter", kind="stable")
    earlier = order.duplicated(parameters, keep="last").reindex(table.index)
    return why.mask(earlier, "an earlier round")


def _metrics_before_parameters(table: pd.DataFrame, rest: list[str]) -> Layout:
    """Ax writes its metrics first, and leaves them empty for a trial without data."""
    if "trial_status" in table:
        waiting = table[table["trial_status"].astype("str").str.upper() != "COMPLETED"]
        for empty in waiting[rest].head(100).isna().to_numpy():
            if 0 < (count := len([*takewhile(bool, empty)])) < len(rest):
                roles = {n: "outcome" if at < count else "parameter" for at, n in enumerate(rest)}
                return Layout(roles)
    return Layout(hints=dict(zip(rest, (2.5, 0.9), strict=False)))


def _has_edbos_priority(table: pd.DataFrame) -> bool:
    """1 for a suggestion, -1 for a measured row, and 0 for the rest of the scope."""
    if not {*table["priority"].dropna()} <= {-1, 0, 0.5, 1}:
        return False
    rest = table.drop(columns="priority")
    pending = (rest.isna() | rest.isin(["PENDING"]))[table["priority"] >= 0].all()
    return bool((table["priority"] >= 0).any() and pending.any())


def _objectives_are_pending(table: pd.DataFrame, rest: list[str]) -> Layout:
    waiting = table.loc[table["priority"] >= 0, rest]
    pending = (waiting.isna() | waiting.isin(["PENDING"])).all()
    return Layout({name: "outcome" if pending[name] else "parameter" for name in rest})


_RAY_OWN = (
    "trial_id|timestamp|date|done|status|training_iteration|time_(this_iter|total)_s|pid|hostname"
    "|node_ip|logdir|experiment_(id|tag)|.*_since_restore|(timesteps|episodes)_(total|this_iter)"
    "|warmup_time|checkpoint_dir_name|should_checkpoint|column_1|Unnamed: 0"
)
TUNERS = (
    Tool(
        "Optuna",
        ("params[_ ].+", "state|number", "values?([_ ].+)?"),
        bookkeeping="",
        parameters="params[_ ].+",
        outcomes="values?([_ ].+)?",
        otherwise="bookkeeping",
        finished=("complete", "trialstate.complete"),
    ),
    Tool(  # optuna-dashboard's download
        "Optuna",
        ("Param .+", "Number", "State"),
        bookkeeping="Number|State",
        parameters="Param .+",
        finished=("complete",),
        layout=_objectives_before_parameters,
    ),
    Tool(
        "Ray Tune",
        ("config[/.].+", "trial_id|training_iteration"),
        bookkeeping=_RAY_OWN,
        parameters="config[/.].+",
        otherwise="outcome",
        finished=("terminated",),
        cut_short=_stopped_by_ray,
    ),
    Tool(
        "scikit-learn",
        ("param_.+", "mean_test_.+"),
        bookkeeping=r"params|iter|n_resources|(split\d+|std|rank)_(test|train|fit|score)_.+",
        parameters="param_.+",
        outcomes="mean_(test|train|fit|score)_.+",
        cut_short=_dropped_by_halving,
    ),
    Tool(
        "Ax",
        ("trial_index|arm_name", "trial_status|generation_(node|method)"),
        bookkeeping="trial_(index|status)|arm_name|generation_(node|method)|(status_|fail_)?reason"
        "|is_feasible|column_1|Unnamed: 0",
        finished=("completed",),
        layout=_metrics_before_parameters,
    ),
    Tool(
        "EDBO+",
        ("priority",),
        bookkeeping="priority|.+_(predicted_(mean|variance|std_dev)|expected_improvement)",
        confirms=_has_edbos_priority,
        layout=_objectives_are_pending,
    ),
)
