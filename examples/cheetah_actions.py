"""In one state of HalfCheetah, find actions that beat an agent's. It needs the "rl" extra.

python examples/cheetah_actions.py [--agent sac.zip]
"""

import argparse
import tempfile
from collections.abc import Sequence

import gymnasium
import numpy as np
import pandas as pd
import torch
from stable_baselines3 import SAC

import gapminer

TASK = "HalfCheetah-v5"
JOINTS = ["back thigh", "back shin", "back foot", "front thigh", "front shin", "front foot"]
RUN_UP_STEPS, SAMPLED = 50, 60


class Moment:
    """One state of the simulator, in which any number of actions can be tried."""

    def __init__(self, agent: SAC) -> None:
        self.agent, self.world = agent, gymnasium.make(TASK).unwrapped
        self.seen, _ = self.world.reset(seed=0)
        for _ in range(RUN_UP_STEPS):
            self.seen = self.world.step(agent.predict(self.seen, deterministic=True)[0])[0]
        self.state = (self.world.data.qpos.copy(), self.world.data.qvel.copy())

    def evaluate(self, action: dict[str, float]) -> dict[str, float]:
        self.world.set_state(*self.state)
        facts = self.world.step(np.array([action[joint] for joint in JOINTS]))[-1]
        return {"forward reward": facts["reward_forward"], "control cost": -facts["reward_ctrl"]}

    def sampled(self, count: int) -> pd.DataFrame:
        actions = self.agent.predict(np.tile(self.seen, (count, 1)))[0].astype(float)
        rows = pd.DataFrame(actions, columns=JOINTS).to_dict("records")
        return pd.DataFrame([row | self.evaluate(row) for row in rows])


def study_of(rows: pd.DataFrame, name: str, home: str | None) -> gapminer.Study:
    space = dict.fromkeys(JOINTS, (-1.0, 1.0))
    goals = {"maximize": "forward reward", "minimize": "control cost"}
    return gapminer.create_study(name, rows, space=space, home=home, **goals)


def standing(study: gapminer.Study) -> dict[str, float]:
    rows = study.to_frame()
    forward, cost = rows["forward reward"], rows["control cost"]
    best = {"most forward": forward.max(), "best total": (forward - cost).max()}
    return {"hypervolume": study.hypervolume(), **best}


def main(arguments: Sequence[str] | None = None) -> pd.DataFrame:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--agent", help="a saved SAC agent of your own; else one is trained")
    parser.add_argument("--steps", type=int, default=30_000, help="of that training")
    parser.add_argument("--budget", type=int, default=40, help="actions to try")
    parser.add_argument("--name", default="cheetah", help="of the study")
    parser.add_argument("--home", help="the data folder")
    given = parser.parse_args(arguments)
    torch.set_num_threads(1)  # More only slow networks this small.
    if given.agent:
        agent = SAC.load(given.agent)
    else:
        agent = SAC(
            "MlpPolicy", TASK, learning_rate=1e-3, policy_kwargs={"net_arch": [64, 64]}, seed=0
        )
        agent.learn(given.steps)
    moment = Moment(agent)
    first = moment.sampled(SAMPLED)

    study = study_of(first, given.name, given.home)
    found = {f"{SAMPLED} of the agent's actions": standing(study)}
    with tempfile.TemporaryDirectory() as home:
        more, gaps = study_of(first, "more", home), study_of(first, "gaps", home)
        more.append(moment.sampled(given.budget))
        gaps.run(moment.evaluate, given.budget, strategy="gaps")
        found[f"and {given.budget} more of them"] = standing(more)
        found["or as many gaps"] = standing(gaps)
    study.run(moment.evaluate, given.budget)
    found["or as many by the default search"] = standing(study)
    print((summary := pd.DataFrame(found).T).round(3).to_string())
    print(f"The last are in the study {given.name!r}; 'gapminer serve' shows it.")
    return summary


if __name__ == "__main__":
    try:
        main()
    except gapminer.GapMinerError as error:
        raise SystemExit(str(error)) from None
