"""Train a deep ensemble and its cross-validation together, as one batched tensor.

It runs AdamW, keeps a moving average of the weights, and stops early by the held-out error.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise

import numpy as np
import torch
from torch.optim.adamw import adamw

from gapminer.compute.arrays import Array
from gapminer.compute.surrogate.deep_ensemble import INPUT_GAIN, MEMBERS, DeepEnsemble

HIDDEN = (48, 48)
BATCH_ROWS = 128
LEARNING_RATE = 0.01
WEIGHT_DECAY = 0.1
# Noisy outcomes want an early stop and exact ones a late one; the folds decide.
CHECKPOINTS = (15, 30, 60, 120, 240, 480, 800)
_LEAST_STEPS, _MOST_PASSES = 240, 40  # over the rows
_AVERAGING = 0.85


@contextmanager
def one_torch_thread() -> Iterator[None]:
    """The tensors are small, and on busy cores threads spend their time waiting for each other.

    OMP_NUM_THREADS is not enough: numba shares the OpenMP pool and widens it when a search runs.
    """
    before = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(before)


@one_torch_thread()
def train(unit: Array, target: Array, folds: Array, seed: int) -> tuple[DeepEnsemble, Array]:
    """Fit `target` (n,), standardised, at `unit` (n, d). `folds` (n,) counts from 0.

    Returns the ensemble, trained on all rows, and for each row the prediction of a network that
    never saw that row's fold.
    """
    fold_count = int(folds.max()) + 1
    count = MEMBERS + fold_count
    random = torch.Generator().manual_seed(seed)
    inputs = torch.tensor((unit - 0.5) * INPUT_GAIN, dtype=torch.float32)
    wanted = torch.tensor(target, dtype=torch.float32)
    sees = torch.ones(count, len(target))
    sees[MEMBERS + torch.tensor(folds), torch.arange(len(target))] = 0

    sizes = list(pairwise((unit.shape[1], *HIDDEN, 1)))
    weights = [torch.randn(count, i, o, generator=random) / i**0.5 for i, o in sizes]
    biases = [0.3 * torch.randn(count, 1, o, generator=random) for _, o in sizes]
    tensors = [tensor.requires_grad_() for tensor in weights + biases]
    averages = [tensor.detach().clone() for tensor in tensors]
    optimizer = _AdamW(tensors)
    most = max(_LEAST_STEPS, _MOST_PASSES * len(target) / BATCH_ROWS)
    checkpoints = [step for step in CHECKPOINTS if step <= most]
    saved = []
    with torch.enable_grad():
        for step in range(1, checkpoints[-1] + 1):
            rows: slice | torch.Tensor = slice(None)
            if len(target) > BATCH_ROWS:
                rows = torch.randint(len(target), (BATCH_ROWS,), generator=random)
            signal = inputs[rows].expand(count, -1, -1)
            for layer, (weight, bias) in enumerate(zip(weights, biases, strict=True)):
                signal = torch.baddbmm(
                    bias, torch.nn.functional.silu(signal) if layer else signal, weight
                )
            loss = ((signal[..., 0] - wanted[rows]) ** 2 * sees[:, rows]).mean(dim=1).sum()
            optimizer.step(torch.autograd.grad(loss, tensors))
            for average, tensor in zip(averages, tensors, strict=True):
                average.lerp_(tensor.detach(), 1 - _AVERAGING)
            if step in checkpoints:
                saved.append([average.numpy().copy() for average in averages])
    return _best_checkpoint(saved, unit, target, folds)


class _AdamW:
    """The classes of `torch.optim` import the compiler stack, which takes longer than training."""

    def __init__(self, tensors: list[torch.Tensor]) -> None:
        self.tensors = [tensor.detach() for tensor in tensors]
        self.means = [torch.zeros_like(tensor) for tensor in self.tensors]
        self.squares = [torch.zeros_like(tensor) for tensor in self.tensors]
        self.steps = [torch.tensor(0.0) for _ in self.tensors]

    def step(self, gradients: tuple[torch.Tensor, ...]) -> None:
        adamw(
            self.tensors,
            [gradient.contiguous() for gradient in gradients],
            self.means,
            self.squares,
            max_exp_avg_sqs=[],
            state_steps=self.steps,
            fused=True,
            amsgrad=False,
            beta1=0.9,
            beta2=0.99,
            lr=LEARNING_RATE,
            weight_decay=WEIGHT_DECAY,
            eps=1e-8,
            maximize=False,
        )


def _networks(arrays: list[Array], which: slice) -> DeepEnsemble:
    parts = tuple(array[which].copy() for array in arrays)
    return DeepEnsemble(parts[: len(parts) // 2], parts[len(parts) // 2 :])


def _best_checkpoint(
    saved: list[list[Array]], unit: Array, target: Array, folds: Array
) -> tuple[DeepEnsemble, Array]:
    fold_rows = [folds == fold for fold in range(folds.max() + 1)]
    predictions = np.empty((len(saved), len(target)))
    for index, arrays in enumerate(saved):
        for fold, rows in enumerate(fold_rows, MEMBERS):
            predictions[index, rows] = _networks(arrays, slice(fold, fold + 1)).members(unit[rows])
    errors = (predictions - target) ** 2
    held_out = np.empty(len(target))
    for rows in fold_rows:
        # The other folds choose this fold's checkpoint, or its error would flatter the model.
        held_out[rows] = predictions[errors[:, ~rows].sum(axis=1).argmin(), rows]
    return _networks(saved[errors.sum(axis=1).argmin()], slice(MEMBERS)), held_out
