"""The CSV file for a teacher's gradebook."""

from typing import Any

from bidding_env.files import protect, write_delimited
from training.evaluation.grading import BASELINE, Grades, Student

_DIGITS = 4


def gradebook(grades: Grades) -> bytes:
    """A row for each student, in the order of their names, as a class list has them."""
    students = sorted(grades.students, key=lambda student: student.name.casefold())
    rows = [_row(student, grades) for student in students]
    header = list(rows[0])
    cells = [[_cell(value) for value in row.values()] for row in rows]
    return write_delimited([header, *cells])


def _row(student: Student, grades: Grades) -> dict[str, Any]:
    row: dict[str, Any] = {
        "name": student.name,
        "rank": student.rank.rank,
        "best rank": student.rank.best,
        "worst rank": student.rank.worst,
        "mean": student.mean.mean,
        "margin": student.mean.margin,
        f"lead over {BASELINE}": student.lead.mean,
        "margin of lead": student.lead.margin,
    }
    row |= {f"against {opponent}": mean for opponent, mean in student.means.items()}
    row |= {
        "worst case": student.worst_case,
        "worst case is exact": "yes" if student.is_audit_exact else "no",
        "games": grades.n_games,
        "faulty games": student.faulty_games,
        "faults": student.n_faults,
        "first fault": next((fault.summary for fault in student.faults), None),
    }
    return row


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return protect(value)
    if isinstance(value, float):
        return round(value, _DIGITS)
    return value
