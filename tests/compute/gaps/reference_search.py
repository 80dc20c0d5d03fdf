"""Algorithm 1 of the GapMiner paper in plain numpy: one agent, every distance, every step."""

import numpy as np


def reference_path(points, start, walk, feasible=None):
    """The agent's samples, padded with its last position as the kernel pads them."""
    rows = np.unique(points, axis=0)
    agent, heading, weight = start, np.zeros(len(start)), 0.0
    path = [agent]
    for step in range(1, walk.steps + 1):
        distances = np.linalg.norm(agent - rows, axis=1)
        near = np.argsort(distances)[: walk.neighbours]
        sigma = distances[near].mean()
        near = near[distances[near] > 0]
        r = distances[near, None]
        away = (agent - rows[near]) / r
        force = (24 / sigma * (2 * (sigma / r) ** 13 - (sigma / r) ** 7) * away).sum(axis=0)
        size = np.linalg.norm(force)
        if size < walk.threshold:
            break
        direction = (force + heading * weight) / (weight + size)
        moved = agent + walk.step_size * direction
        if moved.min() < 0 or moved.max() > 1:
            break
        agent = moved
        if walk.momentum:
            weight = walk.momentum * weight + size
            heading = walk.momentum * heading + direction
            heading /= np.linalg.norm(heading)
        if step % walk.every == 0:
            if feasible and not feasible(agent[None])[0]:
                agent = path[-1]
                break
            path.append(agent)
    if feasible and not feasible(agent[None])[0]:
        agent = path[-1]
    samples = int(np.ceil(walk.steps / walk.every)) + 1
    return np.array(path + [agent] * (samples - len(path)))
