"""A program written against the first release, in public names only. Each part returns what it saw, as numbers.

Run under that release, `python program.py FILE` wrote tests/fixtures/released/play.npz, which is never written again.
"""

import sys

import numpy as np

import agents
import training
from bidding_env import bidding_v0, generate

STRATEGIES = ["max-value", "tps", "aps", "aps-8-15", "ranked-item", "guaranteed", "naive", "random", "minimax"]
NAMES = [*STRATEGIES, "spoiler", "bidder", "league", "adversary", "bidder+shield"]
ENV_OPTIONS = {
    "continuous": {"values": "public"},
    "discrete": {"entitlements": "random", "reward": "terminal"},
    "compact": {"entitlements": [5, 3, 2], "distribution": "correlated"},
}
VECTOR_OPTIONS = {
    "tps": {},
    "mixed": {"opponents": [*STRATEGIES, "bidder", "league+shield"], "entitlements": "random"},
    "shielded": {"shield": "minimax", "reward": "terminal", "ties": "first", "seat": 1},
    "duels": {"opponents": ["spoiler", "adversary", "tps"], "reward_cap": 2},
    "seeing": {"role": "adversary", "sees_bid": True, "opponents": ["aps", "bidder"]},
    "sealed": {"role": "adversary", "opponents": "max-value"},
}


def entries(observation):
    parts = observation.values() if isinstance(observation, dict) else [observation]
    return np.concatenate(list(parts)).tolist()


def any_action(space, observation, rng):
    if isinstance(observation, dict):
        return rng.choice(np.flatnonzero(observation["action_mask"]))
    return rng.uniform(-1, 1, space.shape).astype(np.float32)


def aec(actions):
    env = bidding_v0.env(actions=actions, **ENV_OPTIONS[actions])
    rng = np.random.default_rng(0)
    seen = []
    for seed in (0, None, 7):
        env.reset(seed=seed)
        for agent in env.agent_iter():
            observation, reward, over, _, info = env.last()
            seen += [*entries(observation), reward, over, info["value"], info["aps"]]
            env.step(None if over else any_action(env.action_space(agent), observation, rng))
    return seen


def parallel(actions):
    env = bidding_v0.parallel_env(actions=actions, **ENV_OPTIONS[actions])
    rng = np.random.default_rng(0)
    seen = []
    for seed in (0, None, 7):
        observations, _ = env.reset(seed=seed)
        while env.agents:
            moves = {agent: any_action(env.action_space(agent), observations[agent], rng) for agent in env.agents}
            observations, rewards, *_ = env.step(moves)
            seen += [*rewards.values(), *env.state()]
            for observation in observations.values():
                seen += entries(observation)
    return seen


def one_seat(actions):
    env = agents.one_seat_env(["random", "bidder"], seat=None, actions=actions, **ENV_OPTIONS[actions])
    rng = np.random.default_rng(0)
    seen = []
    for seed in (0, None, 7):
        observation, _ = env.reset(seed=seed)
        over = False
        while not over:
            observation, reward, over, _, info = env.step(any_action(env.action_space, observation, rng))
            seen += [*entries(observation), reward, info["value"], info["aps"]]
    return seen


def vector(kind):
    venv = training.make_vec_env(6, 3, 8, seed=3, pool_size=8, **VECTOR_OPTIONS[kind])
    rng = np.random.default_rng(0)
    seen = venv.reset().ravel().tolist()
    for _ in range(24):
        observations, rewards, dones, infos = venv.step(rng.uniform(-1, 1, (6, 2)))
        seen += [*observations.ravel(), *rewards, *dones]
        for game in np.flatnonzero(dones):
            seen += [infos[game]["value"], infos[game]["aps"], *infos[game]["terminal_observation"]]
    return seen


def moves(name):
    seen = []
    for seed in range(6):
        instance = generate(2 + seed % 3, 7 + seed, ["dirichlet", "identical"][seed % 2], "random", seed)
        players = ["tps"] * instance.n_agents
        players[seed % 2] = name
        for played in agents.play(instance, players, seed=seed).history:
            seen += [*played.bids, played.winner, *played.items]
    return seen


PARTS = {
    f"{part.__name__} {case}": (part, case)
    for part, cases in [
        (aec, ENV_OPTIONS),
        (parallel, ENV_OPTIONS),
        (one_seat, ENV_OPTIONS),
        (vector, VECTOR_OPTIONS),
        (moves, NAMES),
    ]
    for case in cases
}

if __name__ == "__main__":
    np.savez_compressed(sys.argv[1], **{name: np.array(part(case), float) for name, (part, case) in PARTS.items()})
