"""Search the weight space around a SAC run's last checkpoints. It needs the "rl" extra.

python examples/policies.py [--task Ant-v5 --steps 200000]
"""

import argparse
from collections.abc import Sequence

import gymnasium
import numpy as np
import pandas as pd
import torch
from sklearn.decomposition import PCA
from sklearn.neighbors import NearestNeighbors
from stable_baselines3 import SAC
from torch.nn.utils import parameters_to_vector, vector_to_parameters

import gapminer

CHECKPOINTS, KEPT = 40, 20
START_NEIGHBOURS = 5
CHOOSING_SEED, FRESH_SEED = 10_000, 20_000


def checkpoints(agent: SAC, steps: int) -> np.ndarray:
    """The actor's weights at each of the last ones: (KEPT, weights)."""
    saved = []
    for _ in range(CHECKPOINTS):
        agent.learn(max(1, steps // CHECKPOINTS), reset_num_timesteps=False)
        saved.append(parameters_to_vector(agent.actor.parameters()).detach().numpy().copy())
    return np.array(saved[-KEPT:], float)


def mean_return(agent: SAC, weights: np.ndarray, task: str, episodes: int, seed: int) -> float:
    """Every policy meets the same episodes for one seed. They run side by side."""
    vector_to_parameters(torch.tensor(weights).float(), agent.actor.parameters())
    worlds = gymnasium.make_vec(task, episodes, "sync")
    seen, _ = worlds.reset(seed=seed)
    totals, going = np.zeros(episodes), np.ones(episodes, bool)
    while going.any():
        seen, rewards, ended, cut, _ = worlds.step(agent.predict(seen, deterministic=True)[0])
        totals += rewards * going
        going &= ~(ended | cut)
    worlds.close()
    return float(totals.mean())


def main(arguments: Sequence[str] | None = None) -> pd.DataFrame:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--task", default="Pendulum-v1", help="of Gymnasium, such as Ant-v5")
    parser.add_argument("--steps", type=int, default=8000, help="of training")
    parser.add_argument("--episodes", type=int, default=10, help="for each policy, in each set")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--name", default="policies", help="of the study")
    parser.add_argument("--home", help="the data folder")
    given = parser.parse_args(arguments)
    torch.set_num_threads(1)  # More only slow networks this small.
    network = {"net_arch": [64, 64]}
    agent = SAC("MlpPolicy", given.task, learning_rate=1e-3, policy_kwargs=network, seed=given.seed)
    weights = checkpoints(agent, given.steps)

    def returns(policies: np.ndarray, seed: int) -> np.ndarray:
        return np.array([mean_return(agent, w, given.task, given.episodes, seed) for w in policies])

    # The forces stay in the flat that the checkpoints span, so these coordinates lose nothing.
    flat = PCA(KEPT - 1, svd_solver="full").fit(weights)
    points, names = flat.transform(weights), [f"pc{number}" for number in range(1, KEPT)]
    near = NearestNeighbors(n_neighbors=START_NEIGHBOURS).fit(points).kneighbors()[1]
    gaps = gapminer.find_gaps(points, starts=points[near].mean(axis=1))

    kinds = {
        "checkpoints": weights,
        "gaps": flat.inverse_transform(gaps),
        "the checkpoints' average": weights.mean(axis=0, keepdims=True),
    }
    tables, summary = [], {}
    for kind, policies in kinds.items():
        # The best is chosen on one set of episodes and judged on another, or luck would count.
        choosing, fresh = returns(policies, CHOOSING_SEED), returns(policies, FRESH_SEED)
        summary[kind] = {"mean": fresh.mean(), "std": fresh.std(), "best": fresh[choosing.argmax()]}
        table = pd.DataFrame(flat.transform(policies), columns=names)
        tables.append(table.assign(kind=kind, reward=choosing, fresh_reward=fresh))
    study = gapminer.create_study(
        given.name,
        tables[0],
        maximize="reward",
        outcomes="fresh_reward",
        labels="kind",
        home=given.home,
    )
    study.record(pd.concat(tables[1:]), retrain=False)
    print(f"Returns on {given.episodes} fresh episodes, of {weights.shape[1]:,} weights a policy:")
    print((found := pd.DataFrame(summary).T).round(1).to_string())
    print(f"They are in the study {given.name!r}; 'gapminer serve' shows it.")
    return found


if __name__ == "__main__":
    try:
        main()
    except gapminer.GapMinerError as error:
        raise SystemExit(str(error)) from None
