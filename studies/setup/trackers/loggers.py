"""Tools that log runs: MLflow, and Weights & Biases."""

from dataclasses import replace
from itertools import pairwise

import pandas as pd

from gapminer.studies.setup.guessing.names import SURE, name_evidence
from gapminer.studies.setup.trackers.tool import Layout, Tool

_FEWEST_SORTED = 6  # Fewer names may be in order by chance.


def _parameters_then_metrics(table: pd.DataFrame, rest: list[str]) -> Layout:
    """The pages write parameters, metrics and tags without a prefix, but sort each group."""
    names = [name for name in rest if name != "column_1"]
    for key in (str, str.casefold):
        starts = [at for at, pair in enumerate(pairwise(map(key, names)), 1) if pair[0] > pair[1]]
        if len(names) < _FEWEST_SORTED or not 0 < len(starts) <= 2:
            continue
        first, second = names[: starts[0]], names[starts[0] : [*starts, len(names)][1]]
        if _share_of_metrics(second) > _share_of_metrics(first):
            # With twice as many names in order, even a logged `learning_rate` is a metric.
            weight = 2.5 if len(names) < 2 * _FEWEST_SORTED else 3 * SURE
            return Layout(hints=dict.fromkeys(first, -1.0) | dict.fromkeys(second, weight))
    return Layout()


def _share_of_metrics(names: list[str]) -> float:
    return sum(name_evidence(name) == SURE for name in names) / len(names)


def _logged_media(table: pd.DataFrame) -> dict[str, str]:
    """An image, a table or a histogram is logged as a `_type`, with its size, hash and so on."""
    media = {name.removesuffix("._type") for name in table if name.endswith("._type")}
    return {
        name: "bookkeeping"
        for name in table
        if any(name[:at] in media for at, letter in enumerate(name) if letter == ".")
    }


def _wandb_layout(table: pd.DataFrame, rest: list[str]) -> Layout:
    media = _logged_media(table)
    layout = _parameters_then_metrics(table, [name for name in rest if name not in media])
    return replace(layout, roles=media)


_MLFLOW_INFO = (
    r"(info\.)?(run_(id|uuid|name)|experiment_id|status|artifact_uri|(start|end)_time|user_id"
    r"|lifecycle_stage)|((data\.)?tags|mlflow)\..*"
)
# Its own keys, what `watch` logs, and the counters and schedules that trainers log.
_WANDB_OWN = (
    r"((summary|config)\.)?_.*|(summary\.)?((gradients|parameters|system)[/.].*|(.*/)?global_step"
    r"|(train|trainer)/(epoch|learning_rate)|lr-.*)"
)
_WANDB_PAGE = (
    "Name|State|Notes|User|Tags|Created|Updated|End Time|Runtime|Sweep|ID|Group|Job Type|Hostname"
    "|Description|Commit|GitHub|GPU Count|GPU Type|Agent"
)
_WANDB = Tool(
    "Weights & Biases",
    ("Name", "State|_wandb|ID|Sweep", "Created|Runtime|Sweep|_wandb"),
    bookkeeping=f"{_WANDB_OWN}|{_WANDB_PAGE}",
    finished=("finished",),
    layout=_wandb_layout,
)
LOGGERS = (
    Tool(
        "MLflow",
        (r"(data\.)?(params|metrics)\..+", r"(info\.)?run_(id|uuid)"),
        bookkeeping=_MLFLOW_INFO,
        parameters=r"(data\.)?params\..+",
        outcomes=r"(data\.)?metrics\..+",
        finished=("finished",),
    ),
    Tool(  # with the prefixes taken off
        "MLflow",
        ("run_(id|uuid)", r"artifact_uri|(tags\.)?mlflow\..+"),
        bookkeeping=_MLFLOW_INFO,
        finished=("finished",),
    ),
    Tool(  # its page's download
        "MLflow",
        ("Run ID", "Status", "Source (Type|Name)|Start Time"),
        bookkeeping=r"Run ID|Start Time|Duration|Name|Source (Type|Name)|User|Status|mlflow\..*"
        "|estimator_(class|name)",
        finished=("finished",),
        layout=_parameters_then_metrics,
    ),
    replace(  # the script in its manual, once the dicts are spread
        _WANDB,
        signs=(r"config\..+", r"summary\..+"),
        parameters=r"config\..+",
        outcomes=r"summary\..+",
        otherwise="bookkeeping",
    ),
    _WANDB,
    replace(_WANDB, signs=("Name", "Created", "Runtime")),
    replace(  # an earlier form of the script, which joins names, configs and summaries
        _WANDB,
        signs=(r"_runtime|_wandb(\..+)?", "_step|_timestamp"),
        bookkeeping=f"{_WANDB_OWN}|{_WANDB_PAGE}|name|id|state",
    ),
)
