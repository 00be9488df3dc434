"""The pictures of a graded class, each as a PNG file's content."""

from bidding_app.reports import drawing, png, shorten
from bidding_env.envs import COLOURS
from training.evaluation.grading import BASELINE, Grades, Student

_OWN_COLOUR = COLOURS[0]
_BASELINE_COLOUR = COLOURS[1]
_CLASS_COLOUR = "#9aa5b1"
_MOST_NAMES = 120


def ranking(grades: Grades) -> bytes:
    """A row for each student, with her lead over the baseline. That is paired, and so is sharper than her mean."""
    students = grades.students
    rows = range(len(students))
    leads = [student.lead.mean for student in students]
    margins = [student.lead.margin or 0 for student in students]
    with drawing(height=1.5 + 0.25 * min(len(students), _MOST_NAMES)) as figure:
        axes = figure.add_subplot(title=f"Lead over {BASELINE} in the same games")
        axes.errorbar(leads, rows, xerr=margins, fmt="o", color=_OWN_COLOUR)
        axes.axvline(0, color=_BASELINE_COLOUR, linestyle="--", linewidth=1)
        axes.set(xlabel="in fractions of the APS, with 95% intervals", ylim=(len(students) - 0.5, -0.5))
        if len(students) <= _MOST_NAMES:
            axes.set_yticks(rows, [shorten(student.name) for student in students])
        axes.grid(axis="y", color="#eeeeee")
        return png(figure)


def place_in_class(student: Student, grades: Grades) -> bytes:
    """A row for each kind of opponent, with a nameless dot for each classmate."""
    opponents = list(student.means)
    rows = range(len(opponents))
    classmates = [other for other in grades.students if other is not student]
    class_means = [other.means[opponent] for other in classmates for opponent in opponents]
    class_rows = [*rows] * len(classmates)
    own_means = [student.means[opponent] for opponent in opponents]
    baseline_means = [grades.baseline_means[opponent] for opponent in opponents]

    with drawing(height=3.2) as figure:
        axes = figure.add_subplot(title="Your place in the class", xlabel="mean fraction of the APS")
        axes.scatter(class_means, class_rows, 40, _CLASS_COLOUR, alpha=0.5, linewidth=0, label="a classmate")
        axes.scatter(baseline_means, rows, 400, _BASELINE_COLOUR, marker="|", label=f"{BASELINE} in your seat")
        axes.scatter(own_means, rows, 130, _OWN_COLOUR, edgecolor="white", label="your agent")
        axes.set_yticks(rows, [f"against {opponent}" for opponent in opponents])
        axes.set_ylim(len(opponents) - 0.5, -0.5)
        figure.legend(loc="outside lower center", ncols=3)
        return png(figure)
