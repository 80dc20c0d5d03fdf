"""Decode the gaps in an autoencoder's latent space, and list those that a classifier gets wrong.

python examples/blind_spots.py [FOLDER]
"""

import argparse
import gzip
from collections.abc import Callable, Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import torch
from sklearn.datasets import load_digits
from sklearn.neighbors import KNeighborsClassifier
from torch import Tensor, nn

import gapminer

LATENT = ["z1", "z2", "z3", "z4"]
NEIGHBOURS = 9
CLEAR = 8 / 9  # of the neighbours agree
MOST_ROWS, MOST_LISTED = 5000, 40


def idx_file(folder: Path, part: str) -> np.ndarray:
    path = next(iter(sorted(folder.glob(f"train-{part}*ubyte*"))), None)
    if path is None:
        raise gapminer.GapMinerError(
            f"{folder} has no train-{part}-idx*-ubyte; name MNIST's folder."
        )
    content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    shape = np.frombuffer(content, ">u4", content[3], 4)
    return np.frombuffer(content, np.uint8, offset=4 + 4 * len(shape)).reshape(shape)


def load(folder: Path | None) -> tuple[Tensor, Tensor]:
    """Shuffled images (n, height, width) from 0 to 1, and their classes."""
    if folder:
        images, classes = idx_file(folder, "images") / np.float32(255), idx_file(folder, "labels")
    else:
        images, classes = (digits := load_digits()).images / 16, digits.target
    order = np.random.default_rng(0).permutation(len(images))
    return torch.tensor(images[order]).float(), torch.tensor(classes[order]).long()


def train(model: nn.Module, loss: Callable[[Tensor], Tensor], rows: int, steps: int) -> None:
    """`loss` is given the positions of a batch."""
    optimizer = torch.optim.Adam(model.parameters(), 2e-3)
    for _ in range(steps):
        optimizer.zero_grad()
        loss(torch.randint(rows, (128,))).backward()
        optimizer.step()
    model.requires_grad_(False)


def autoencoder(images: Tensor, steps: int) -> tuple[nn.Module, nn.Module]:
    def network(*sizes: int) -> list[nn.Module]:
        return [layer for pair in pairwise(sizes) for layer in (nn.Linear(*pair), nn.ReLU())][:-1]

    sizes = (images[0].numel(), 256, 64, len(LATENT))
    encode = nn.Sequential(nn.Flatten(), *network(*sizes))
    decode = nn.Sequential(*network(*sizes[::-1]), nn.Sigmoid(), nn.Unflatten(1, images.shape[1:]))
    both = nn.Sequential(encode, decode)
    train(both, lambda at: (both(images[at]) - images[at]).square().mean(), len(images), steps)
    return encode, decode


def classifier(images: Tensor, classes: Tensor, steps: int) -> nn.Module:
    height, width = images.shape[1:]
    model = nn.Sequential(
        nn.Unflatten(1, (1, height)),
        *(nn.Conv2d(1, 8, 3, padding=1), nn.ReLU(), nn.MaxPool2d(2)),
        *(nn.Conv2d(8, 24, 3, padding=1), nn.ReLU(), nn.MaxPool2d(2)),
        nn.Flatten(),
        nn.Linear(24 * (height // 4) * (width // 4), int(classes.max()) + 1),
    )
    loss = nn.CrossEntropyLoss()
    train(model, lambda at: loss(model(images[at]), classes[at]), len(images), steps)
    return model


def judged(points: np.ndarray, pictures: Tensor, cnn: nn.Module, votes: np.ndarray) -> pd.DataFrame:
    """`votes` has each class's share. "belief" is the classifier's in the class with the most."""
    chances, expected = cnn(pictures).softmax(1).numpy(), votes.argmax(axis=1)
    return pd.DataFrame(points.astype(float), columns=LATENT).assign(
        expected=expected,
        said=chances.argmax(axis=1),
        belief=chances[np.arange(len(points)), expected].astype(float),
    )


def main(arguments: Sequence[str] | None = None) -> pd.DataFrame:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folder", nargs="?", type=Path, help="MNIST-format files; else the digits")
    parser.add_argument("--steps", type=int, default=3000, help="of training, for each network")
    parser.add_argument("--agents", type=int, default=1500)
    parser.add_argument("--name", default="blind-spots", help="of the study")
    parser.add_argument("--home", help="the data folder")
    given = parser.parse_args(arguments)
    torch.manual_seed(0)
    images, classes = load(given.folder)
    unseen = min(len(images) // 5, MOST_ROWS)
    cnn = classifier(images[unseen:], classes[unseen:], given.steps)
    right = (cnn(images[:unseen]).argmax(1) == classes[:unseen]).float().mean()
    print(f"The classifier is right on {right:.1%} of {unseen:,} images that it has not seen.")
    encode, decode = autoencoder(images[unseen:], given.steps)

    images, classes = images[:MOST_ROWS], classes[:MOST_ROWS]
    latent = encode(images).numpy()
    own = np.eye(int(classes.max()) + 1)[classes]
    study = gapminer.create_study(
        given.name,
        judged(latent, images, cnn, own).assign(source="image"),
        minimize="belief",
        labels=["expected", "said", "source"],
        home=given.home,
    )
    study.set_images(dict(zip(study.to_frame().index, images.numpy(), strict=True)))

    near = KNeighborsClassifier(NEIGHBOURS).fit(latent, classes)
    box = (latent.min(axis=0), latent.max(axis=0))
    places = {
        "random points": np.random.default_rng(0).uniform(*box, (given.agents, len(LATENT))),
        "gaps": gapminer.find_gaps(latent, given.agents),
    }
    rates = {}
    for name, points in places.items():
        votes = own[near.kneighbors(points, return_distance=False)].mean(axis=1)
        found = judged(points, decode(torch.tensor(points).float()), cnn, votes)
        differs, clear = found.said != found.expected, votes.max(axis=1) >= CLEAR - 1e-9
        rates[name] = {"disagree": differs.mean(), "where neighbours agree": differs[clear].mean()}
    print((summary := pd.DataFrame(rates).T).round(3).to_string())

    # Many agents settle in one gap.
    spots = found[differs & clear].sort_values("belief")
    spots = spots[~(spots[LATENT] / (box[1] - box[0])).round(1).duplicated()][:MOST_LISTED]
    if len(spots):
        spots.index = study.record(spots.assign(source="gap"), retrain=False).measured
        decoded = decode(torch.tensor(spots[LATENT].to_numpy()).float()).numpy()
        study.set_images(dict(zip(spots.index, decoded, strict=True)))
        print(spots.round(3).to_string())
    print(f"They are trials of the study {given.name!r}; 'gapminer serve' shows their images.")
    return summary


if __name__ == "__main__":
    try:
        main()
    except gapminer.GapMinerError as error:
        raise SystemExit(str(error)) from None
