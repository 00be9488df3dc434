"""The seven tasks. After a change here, raise the task's version and run `python -m training.evaluation.tasks NAME`."""

from collections.abc import Mapping
from types import MappingProxyType

from bidding_env.exact import one_of
from training.evaluation.tasks._task import Rival, Rule, Task

_MIXED_RIVALS = (
    Rival("tps"),
    Rival("max-value"),
    Rival("aps"),
    Rival(Rule(factor=0.5, take=0.75).name),
    Rival(Rule(factor=0.75, take=0.75).name),
    Rival(Rule(factor=1, take=0).name),
)

_TASKS = (
    Task("private", version=1, about="Each has her own tastes", distribution="dirichlet"),
    Task("correlated", version=1, about="All want much the same items", distribution="correlated"),
    Task("identical", version=1, about="All have the same values", distribution="identical"),
    Task(
        "public",
        version=1,
        about="Correlated values that everyone sees",
        distribution="correlated",
        values="public",
        # Neither tps nor the rule looks at the others' values, and a best response knows them anyway. So the scale
        # is that of `correlated`, and the difference of an agent's two scores is what the sight is worth to her.
        same_games_as="correlated",
    ),
    Task(
        "mixed",
        version=1,
        about="Correlated values, and each rival is drawn in secret",
        distribution="correlated",
        rivals=_MIXED_RIVALS,
    ),
    Task(
        "duel",
        version=1,
        about="The audited worst case, as a part of the game's value",
        distribution="dirichlet",
        rivals=(Rival("adversary"),),  # For the training env alone: in the task, the audit plays the other side.
        audited=True,
        n_instances=50,
    ),
    Task(
        "large",
        version=1,
        about="8 agents, 60 items and random entitlements",
        distribution="dirichlet",
        n_agents=8,
        n_items=60,
        entitlements="random",
        has_ceiling=False,
        n_instances=100,
    ),
)

TASKS: Mapping[str, Task] = MappingProxyType({task.name: task for task in _TASKS})
"""The benchmark's tasks, by name."""


def task_named(task: str | Task) -> Task:
    """One of `TASKS`, given by its name or as itself."""
    if task in _TASKS:
        assert isinstance(task, Task)
        return task
    one_of(task, "a task", TASKS)
    return TASKS[str(task)]
