"""A benchmark's results, and the file that stores them."""

import json
from collections import Counter
from dataclasses import asdict, dataclass, fields
from itertools import product
from typing import Any

from bidding_env import storage
from bidding_env.exact import brief, one_of
from training.evaluation._scores import Score

VERSION = 1


@dataclass(frozen=True, repr=False)
class Benchmark:
    """The scores of some agents in some tasks. Printing it gives a line for each.

    Attributes:
        results: A `Score` for each agent and task.
        command: The command or call that made them.
        release: The version of bidding-game that made them.
        exploits: With `bidding benchmark --exploit`, each `agent` and `task`, and a fresh learner's `gain` there.
    """

    results: tuple[Score, ...]
    command: str
    release: str
    exploits: tuple[dict[str, Any], ...] = ()

    @property
    def agents(self) -> tuple[str, ...]:
        """The agents' names, in the order given."""
        return tuple(dict.fromkeys(result.agent for result in self.results))

    @property
    def tasks(self) -> tuple[str, ...]:
        """The tasks' names, in the order given."""
        return tuple(dict.fromkeys(result.task for result in self.results))

    def score(self, task: str | None = None, agent: str | None = None) -> Score:
        """One of the results.

        Args:
            task: One of `tasks`. By default the first.
            agent: One of `agents`. By default the first.

        Returns:
            Her `Score` in that task.
        """
        task = task or self.tasks[0]
        agent = agent or self.agents[0]
        one_of(task, "task", self.tasks)
        one_of(agent, "agent", self.agents)
        return next(result for result in self.results if (result.task, result.agent) == (task, agent))

    @property
    def conclusion(self) -> str:
        """A sentence on the best agent: the one who beats the tuned rule in most tasks, and loses to it in fewest."""
        best = max(self.agents, key=self._rank)
        subject = best
        if len(self.agents) > 1:
            subject = f"{best}, the best of these {len(self.agents)},"

        clauses: list[str] = []
        verbs = {"above": "beats {}", "level": "cannot be told from {}", "below": "falls short of {}"}
        for verdict, verb in verbs.items():
            tasks = [result.task for result in self._results_of(best) if result.verdict == verdict]
            if tasks:
                rule = "it" if clauses else "the tuned rule"
                clauses.append(f"{verb.format(rule)} on {_listed(tasks, ' and ')}")
        sentence = f"{subject} {_listed(clauses, ', and ')}"
        if not all(result.official for result in self.results):
            sentence += ", in a trial run that is not the whole test set"
        return sentence + "."

    def _rank(self, agent: str) -> tuple[int, int, float]:
        results = self._results_of(agent)
        verdicts = Counter(result.verdict for result in results)
        return (verdicts["above"], -verdicts["below"], sum(result.score for result in results))

    def _results_of(self, agent: str) -> list[Score]:
        return [result for result in self.results if result.agent == agent]

    def to_data(self) -> dict[str, Any]:
        """The results as JSON data, which is what `save` writes and `bidding benchmark --json` prints."""
        return {
            **storage.stamp("benchmark", VERSION),
            "release": self.release,
            "command": self.command,
            "results": [asdict(result) | {"by_seed": list(result.by_seed)} for result in self.results],
            "exploits": list(self.exploits),
        }

    def save(self, path: storage.PathLike) -> None:
        """Write the results to a JSON file.

        Args:
            path: The file, which is replaced in one step.
        """
        storage.write_json(path, self.to_data())

    @classmethod
    def load(cls, path: storage.PathLike) -> "Benchmark":
        """Read a file that `save` or `bidding benchmark` wrote.

        Args:
            path: The JSON file.

        Returns:
            The results.

        Raises:
            ValueError: The file is damaged, of another kind, or from a later release.
        """
        content = storage.read(path)
        try:
            data = json.loads(content)
            storage.check_stamp(data, "benchmark", VERSION)
            results = tuple(_read_score(entry) for entry in data["results"])
            if not results:
                raise ValueError("it has no results")
            exploits = tuple(_read_exploit(entry) for entry in data["exploits"])
            found = cls(results, data["command"], data["release"], exploits)
            pairs = [(result.agent, result.task) for result in results]
            if sorted(pairs) != sorted(product(found.agents, found.tasks)):
                raise ValueError("it does not have one result for each agent and task")
            return found
        except KeyError as error:
            raise ValueError(f"cannot read {path} as a benchmark's results: it lacks {error}") from error
        except (ValueError, TypeError, RecursionError) as error:
            raise ValueError(f"cannot read {path} as a benchmark's results: {error}") from error

    def __repr__(self) -> str:
        return "\n".join(map(str, self.results))


def _read_score(entry: dict[str, Any]) -> Score:
    given = {field.name: entry[field.name] for field in fields(Score)}
    given["by_seed"] = tuple(given["by_seed"])
    _check_numbers(given, ["score", "low", "high", "mean", "minimum", "rule"])
    return Score(**given)


def _read_exploit(entry: dict[str, Any]) -> dict[str, Any]:
    figures = ["own", "exploiter", "gain", "low", "high", "steps"]
    given = {name: entry[name] for name in ["agent", "task", *figures]}
    _check_numbers(given, figures)
    return given


def _check_numbers(entry: dict[str, Any], names: list[str]) -> None:
    for name in names:
        if not isinstance(entry[name], int | float):
            raise ValueError(f"a result's {name} is {brief(entry[name])}, and not a number")


def _listed(parts: list[str], last_joint: str) -> str:
    """Such as "a, b and c"."""
    if len(parts) == 1:
        return parts[0]
    return ", ".join(parts[:-1]) + last_joint + parts[-1]
