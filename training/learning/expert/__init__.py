"""The parts of the recipe that trains `expert`: her worlds, and a critic who sees their secrets. This loads torch."""

from training.learning.expert._actor_critic import SplitActorCritic
from training.learning.expert._secrets import WithSecrets
from training.learning.expert._worlds import WORLDS, World

__all__ = ["WORLDS", "SplitActorCritic", "WithSecrets", "World"]
