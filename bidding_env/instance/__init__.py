"""Who values what: instances, their files, random ones and the paper's examples."""

from bidding_env.instance._examples import EXAMPLES, example
from bidding_env.instance._generators import generate
from bidding_env.instance._instance import Instance

__all__ = ["EXAMPLES", "Instance", "example", "generate"]
