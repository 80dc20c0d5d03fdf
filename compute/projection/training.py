"""Teach a network to place rows as a series of real projections did ("HyperNP", section 3.2)."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
import torch
from scipy.linalg import eigh

from gapminer.compute.arrays import Array
from gapminer.compute.projection.methods import Sample
from gapminer.compute.projection.network import Network
from gapminer.compute.surrogate.training import one_torch_thread

HIDDEN = (256, 256, 256)
MOST_INPUTS = 50
BATCH_ROWS = 128
EPOCHS, LEAST_STEPS, MOST_STEPS = 200, 400, 5000
LEARNING_RATE = 0.004


def _basis(centred: Array) -> Array:
    basis = np.eye(centred.shape[1])
    if (size := centred.shape[1]) > MOST_INPUTS:
        basis = eigh(centred.T @ centred, subset_by_index=[size - MOST_INPUTS, size - 1])[1]
    return basis / ((centred @ basis).std() or 1.0)


@one_torch_thread()
def train(sample: Sample, values: Array, pictures: Array, tell: Callable[[float], None]) -> Network:
    """`pictures` is (rows, values, 2), of about unit size. `tell` hears the share that is done."""
    centre, count = sample.points.mean(axis=0, dtype=float), len(sample.points)
    basis = _basis(sample.points - centre)
    random = torch.Generator().manual_seed(sample.seed)
    inputs = torch.tensor((sample.points - centre) @ basis, dtype=torch.float32)
    wanted = torch.tensor(pictures.reshape(count, -1), dtype=torch.float32)
    nearest = inputs[sample.order[:, 1].astype(np.int64)]
    reach = (inputs - nearest).norm(dim=1, keepdim=True) / inputs.shape[1] ** 0.5

    sizes = list(pairwise((inputs.shape[1], *HIDDEN, wanted.shape[1])))
    weights = [torch.randn(i, o, generator=random) / i**0.5 for i, o in sizes]
    biases = [torch.zeros(o) for _, o in sizes]
    tensors = [tensor.requires_grad_() for tensor in weights + biases]
    optimizer = torch.optim.AdamW(tensors, weight_decay=0.05, fused=True)
    steps = int(np.clip(EPOCHS * count // BATCH_ROWS, LEAST_STEPS, MOST_STEPS))
    for step in range(steps):
        if step % 100 == 0:
            tell(step / steps)
        rise, fall = 20 * (step + 1) / steps, 1 - step / steps
        optimizer.param_groups[0]["lr"] = LEARNING_RATE * min(rise, fall)
        batch = torch.randint(count, (BATCH_ROWS,), generator=random)
        # Noise about as large as the way to the nearest row teaches it where new rows go.
        noise = torch.randn(BATCH_ROWS, inputs.shape[1], generator=random)
        signal = inputs[batch] + reach[batch] * noise
        for depth, (weight, bias) in enumerate(zip(weights, biases, strict=True)):
            signal = torch.addmm(bias, signal.relu() if depth else signal, weight)
        optimizer.zero_grad()
        (signal - wanted[batch]).abs().mean().backward()
        optimizer.step()
    layers = (
        (w.detach().numpy(), b.detach().numpy()) for w, b in zip(weights, biases, strict=True)
    )
    return Network(values, centre, basis.astype(np.float32), tuple(layers))
