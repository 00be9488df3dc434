"""python -m training.evaluation.tasks [NAME...]

Remake the stored games, the tuned rule and the ceiling of some tasks, or of all.
"""

import sys

from training.evaluation.tasks._catalog import TASKS, task_named
from training.evaluation.tasks._remake import remake

if __name__ == "__main__":
    names = sys.argv[1:] or [name for name, task in TASKS.items() if task.same_games_as is None]
    for task in [task_named(name) for name in names]:
        remake(task_named(task.same_games_as or task))
        print(f"{task.name}: {task.rule.name}", flush=True)
