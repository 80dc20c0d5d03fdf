"""What the owner of a table most likely wants of its results, where their names make that plain."""

import re

from gapminer.compute.goals import StoredGoal
from gapminer.studies.setup.guessing.names import words_of
from gapminer.studies.setup.guessing.words import any_of
from gapminer.studies.state.cells import finite_numbers
from gapminer.studies.state.measured import Measured

_MOST_GOALS = 3  # Of more results than these, some are only kept for the record.

_HIGHER = any_of(
    """acc accuracy r2 f1 fscore auc auroc aupr auprc precision recall mcc bleu rouge rougel meteor
    chrf psnr ssim iou miou dice ndcg reward fitness sharpe sortino pnl profit revenue winrate
    throughput goodput speedup ipc iops fps tps qps yield conversion selectivity purity recovery
    removal efficiency pce titer titre productivity toughness desirability encapsulation snr
    quality strength stability ausbeute genauigkeit rendement rendimiento rendimento exactitud"""
)
_LOWER = any_of(
    """loss err error mse rmse nrmse mae mape smape logloss nll ppl perplexity bpb bpc wer cer lpips
    fid brier regret latency latencies runtime walltime elapsed mpki amat misses ttft tpot makespan
    overhead jitter impurity impurities overpotential roughness shrinkage warpage defect wear cost
    emission consumption drag fehler kosten costo custo"""
)
# These turn a word round or leave it open: weight loss, drag reduction, yield stress.
_UNCLEAR = any_of(
    """neg negative minus inverse inv delta diff difference change drop decrease increase reduction
    saving improvement gain per rank deviation residual bias signed weight mass return insertion
    byproduct side waste stress point gap time"""
)
# Beside the result itself, nobody aims at its spread, or at its value on the training data.
_ASIDE = any_of("std stdev stddev sd sem variance ci uncertainty train training")
_MARKED = re.compile(r"[^\W\d_]{4}\s?([+-])$|([\N{UPWARDS ARROW}\N{DOWNWARDS ARROW}])")


def direction_of(name: str) -> StoredGoal | None:
    if marked := _MARKED.search(name[-200:]):  # as in "Latency-"
        return "maximize" if (marked[1] or marked[2]) in "+\N{UPWARDS ARROW}" else "minimize"
    words = words_of(name)
    higher, lower = (any(map(each.fullmatch, words)) for each in (_HIGHER, _LOWER))
    if higher == lower or any(map(_UNCLEAR.fullmatch, words)):
        return None
    return "maximize" if higher else "minimize"


def guessed_goals(measured: Measured) -> dict[str, StoredGoal]:
    """A goal for every result that matters, or else none: its owner is then asked."""
    results = [c for c in measured.settings.columns if c.role == "outcome" and c.type == "number"]
    main = [c for c in results if not any(map(_ASIDE.fullmatch, words_of(c.name)))] or results
    if len(main) > _MOST_GOALS or any(column.doubtful for column in main):
        return {}
    goals = {column.name: goal for column in main if (goal := direction_of(column.name))}
    # A tool that only maximizes stores a loss with its sign turned, and the other way round.
    columns = (finite_numbers(measured.rows[name]) for name in goals)
    turned = any((values < 0).any() and not (values > 0).any() for values in columns)
    return goals if len(goals) == len(main) and not turned else {}
