"""Running independent tasks here, in local processes or on Ray, with the same results in each case."""

from training.workers._calls import fingerprint
from training.workers._local_ray import local_ray
from training.workers._runner import Progress, Runner, silent
from training.workers._unfinished import cache_folder

__all__ = ["Progress", "Runner", "cache_folder", "fingerprint", "local_ray", "silent"]
