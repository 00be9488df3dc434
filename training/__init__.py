"""Training with Stable-Baselines3, the benchmark, tournaments and sweeps. Torch is loaded only by what needs it."""

from training.evaluation import TASKS, Benchmark, Score, Task, Tournament, benchmark, tournament
from training.learning import Run, Settings, sweep, train
from training.vector import make_vec_env
from training.workers import local_ray

__all__ = [
    "TASKS",
    "Benchmark",
    "Run",
    "Score",
    "Settings",
    "Task",
    "Tournament",
    "benchmark",
    "local_ray",
    "make_vec_env",
    "sweep",
    "tournament",
    "train",
]
