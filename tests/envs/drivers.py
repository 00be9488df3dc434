"""One way to play every kind of env, so that one test can hold them all to the same contract."""

from typing import Any, NamedTuple

import gymnasium
import numpy as np
from gymnasium import spaces
from pettingzoo import AECEnv, ParallelEnv

MOST_STEPS = 500


class Step(NamedTuple):
    """What the first agent, or the first row, is told after a step."""

    observation: Any
    reward: float = 0.0
    over: bool = False
    info: Any = None


class Driver:
    """Plays random actions. A copy of a driver holds a copy of the env and of the generator of its actions."""

    restarts = False
    """Whether a game that ends is followed by the next without a reset."""

    def __init__(self, env):
        self.env = env
        self.rng = np.random.default_rng(0)
        self.seen = None

    def play_on(self):
        """The steps from here to the end of the game."""
        steps = []
        while len(steps) < MOST_STEPS:
            steps.append(self.step())
            if steps[-1].over:
                return steps
        raise AssertionError("the game does not end")

    def play(self, seed=None):
        self.rng = np.random.default_rng(0)
        return [self.reset(seed), *self.play_on()]

    def action(self, space, observation=None):
        if isinstance(space, spaces.Discrete):
            mask = observation.get("action_mask") if isinstance(observation, dict) else None
            if np.shape(mask) == (space.n,) and mask.any():  # A wrapper may stack it, or show zeros at first.
                return int(self.rng.choice(np.flatnonzero(mask)))
            return int(self.rng.integers(space.n))
        if isinstance(space, spaces.MultiDiscrete):
            return self.rng.integers(space.nvec)
        # A third of the entries lie on a bound, where a wrapper's rounding could take them past ours.
        low = np.maximum(space.low, -10)
        high = np.minimum(space.high, 10)
        part = self.rng.uniform(-0.25, 1.25, space.shape)
        return np.clip(low + part * (high - low), low, high).astype(space.dtype)


class OneSeat(Driver):
    @property
    def observation_space(self):
        return self.env.observation_space

    def reset(self, seed=None):
        self.seen, _ = self.env.reset(seed=seed)
        return Step(self.seen)

    def step(self):
        self.seen, reward, terminated, truncated, info = self.env.step(self.action(self.env.action_space, self.seen))
        assert not truncated
        return Step(self.seen, reward, terminated, info)


class Parallel(Driver):
    @property
    def observation_space(self):
        return self.env.observation_space("agent_0")

    def reset(self, seed=None):
        self.seen, _ = self.env.reset(seed=seed)
        return Step(self.seen["agent_0"])

    def step(self):
        seen = self.seen or {}
        actions = {}
        for agent in self.env.possible_agents:
            actions[agent] = self.action(self.env.action_space(agent), seen.get(agent))
        self.seen, rewards, terminations, truncations, infos = self.env.step(actions)
        over = terminations["agent_0"] or truncations["agent_0"]  # `MultiEpisodeParallelEnv` ends by truncating.
        return Step(self.seen["agent_0"], rewards["agent_0"], over, infos["agent_0"])


class Aec(Parallel):
    """A step runs from one turn of the first agent to her next."""

    def reset(self, seed=None):
        self.env.reset(seed=seed)
        self.seen, *_ = self.env.last()
        return Step(self.seen)

    def step(self):
        agent = "agent_0"
        while True:
            self.env.step(self.action(self.env.action_space(agent), self.seen))
            agent = self.env.agent_selection
            self.seen, reward, terminated, truncated, info = self.env.last()
            assert not truncated
            while terminated and agent != "agent_0":
                self.env.step(None)
                agent = self.env.agent_selection
                self.seen, reward, terminated, truncated, info = self.env.last()
            if agent == "agent_0":
                return Step(self.seen, reward, terminated, info)


class GymnasiumVector(Driver):
    restarts = True

    @property
    def observation_space(self):
        return self.env.single_observation_space

    def reset(self, seed=None):
        observations, _ = self.env.reset(seed=seed)
        return Step(first_row(observations))

    def step(self):
        observations, rewards, terminations, truncations, infos = self.env.step(self.action(self.env.action_space))
        assert not truncations.any()
        info = first_row(infos)
        return Step(first_row(observations), rewards[0], terminations[0], info.get("final_info") or info)


class SuperSuitVector(GymnasiumVector):
    """Unlike Gymnasium's own vector envs, it has the spaces of one row."""

    @property
    def observation_space(self):
        return self.env.observation_space

    def step(self):
        actions = np.array([self.action(self.env.action_space) for _ in range(self.env.num_envs)])
        observations, rewards, terminations, _, infos = self.env.step(actions)
        return Step(first_row(observations), rewards[0], terminations[0], infos[0])


class Sb3Vector(Driver):
    restarts = True

    @property
    def observation_space(self):
        return self.env.observation_space

    def reset(self, seed=None):
        if seed is not None:
            self.env.seed(seed)
        return Step(first_row(self.env.reset()))

    def step(self):
        actions = np.array([self.action(self.env.action_space) for _ in range(self.env.num_envs)])
        observations, rewards, dones, infos = self.env.step(actions)
        return Step(first_row(observations), rewards[0], dones[0], infos[0])


def first_row(batch):
    if isinstance(batch, dict):
        return {key: first_row(part) for key, part in batch.items()}
    return batch[0]


def driver_for(env):
    if isinstance(env, AECEnv):
        return Aec(env)
    if isinstance(env, ParallelEnv):
        return Parallel(env)
    if isinstance(env, gymnasium.Env):
        return OneSeat(env)
    if not isinstance(env, gymnasium.vector.VectorEnv):
        return Sb3Vector(env)
    if type(env).__module__.startswith("supersuit"):
        return SuperSuitVector(env)
    return GymnasiumVector(env)
