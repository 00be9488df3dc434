"""Who values what: instances, random ones and the paper's examples."""

from bidding_env.instance._examples import EXAMPLES, example
from bidding_env.instance._generators import DISTRIBUTIONS, generate
from bidding_env.instance._input import check_size
from bidding_env.instance._instance import Instance
from bidding_env.instance._names import in_order, named_items, numbered

__all__ = [
    "DISTRIBUTIONS",
    "EXAMPLES",
    "Instance",
    "check_size",
    "example",
    "generate",
    "in_order",
    "named_items",
    "numbered",
]
