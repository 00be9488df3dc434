"""`bidding grade`"""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from bidding_app.commands import _options as option
from bidding_app.commands._limits import Memory, MoveSeconds
from bidding_app.console import note, progress, say, say_json, say_table
from training.evaluation import grading
from training.evaluation.grading import Grades, Limits
from training.learning import is_vacant

_FOLDER = "A file NAME.py from each student. Or one such file, to check it on practice games."


def grade(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help=_FOLDER)],
    n_instances: Annotated[int, typer.Option(help="Each is played in every seat.")] = grading.DEFAULT_INSTANCES,
    seed: Annotated[int, typer.Option(help="Chooses the games. Keep yours from the class.")] = 0,
    move_seconds: MoveSeconds = Limits.move_seconds,
    memory: Memory = Limits.memory_mb,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="For the results. [default: a new folder in runs/]")
    ] = None,
    as_json: option.Json = False,
) -> None:
    """Grade a folder of students' agents, or check one file.

    Each runs in its own process, with limits on time and memory. That guards against accidents, and is no sandbox.
    """
    limits = Limits(move_seconds, memory)
    if out is None:
        out = option.new_path("grades" if folder.is_dir() else "check")
    if not is_vacant(out):
        raise ValueError(f"{out} exists and is not an empty folder; choose another --out")
    option.check_output(out / "report.html", [".html"])
    with progress("Grading") as bar:
        grades = grading.grade(folder, n_instances=n_instances, seed=seed, limits=limits, progress=bar)

    from bidding_app import homework

    # The results are shown first, so that they are not lost if the files cannot be written.
    if as_json:
        say_json(grades.to_data() | {"out": str(out)})
    elif grades.practice:
        _say_check(grades)
    else:
        _say_ranking(grades)
    if grades.practice:
        note(f"Wrote {homework.write_check(out, grades)}, which shows each fault's position and the worst play")
    else:
        homework.write_grades(out, grades, _command(folder, grades))
        note(f"Wrote report.html, gradebook.csv, grades.json and feedback/ in {out}")


def _say_ranking(grades: Grades) -> None:
    from bidding_app import homework

    say(homework.class_conclusion(grades), "")
    say_table(homework.ranking_table(grades))
    for student in grades.students:
        if student.faults:
            say(str(student.faults[0]))


def _say_check(grades: Grades) -> None:
    from bidding_app import homework

    student = grades.students[0]
    say(homework.student_conclusion(student, grades), "")
    say_table(homework.means_table(student, grades))
    if student.audits:
        say_table(homework.audit_table(student))
    for fault in student.faults:
        say(str(fault))
        if fault.source:
            say(f"    {fault.source}")
    warning = homework.slowness(student, grades)
    if warning is not None:
        say(warning)


def _command(folder: Path, grades: Grades) -> str:
    """The command that gives the same grades."""
    options = {
        "--n-instances": grades.n_instances,
        "--seed": grades.seed,
        "--move-seconds": f"{grades.limits.move_seconds:g}",
        "--memory": grades.limits.memory_mb,
    }
    words = ["bidding", "grade", str(folder)]
    for flag, value in options.items():
        words += [flag, str(value)]
    return shlex.join(words)
