"""Each public name, and each method of a public class, documents its arguments and its result.

The docstrings are read by griffe, as they are for the manual's reference.
"""

import inspect
from importlib import import_module

import pytest
from test_public_names import PUBLIC

griffe = pytest.importorskip("griffe")

PACKAGES = ("bidding_env", "agents", "training")
NAMES = [f"{module}.{name}" for module, names in PUBLIC.items() for name in names.split()]


def is_ours(thing):
    return (getattr(thing, "__module__", None) or "").split(".")[0] in PACKAGES


def sections_of(text):
    """A docstring's sections by kind, such as "parameters" and "returns"."""
    docstring = griffe.Docstring(text or "")
    return {section.kind.value: section.value for section in griffe.parse_google(docstring, warnings=False)}


def described(sections, kind):
    return {entry.name.lstrip("*") for entry in sections.get(kind, []) if entry.description.strip()}


def arguments_of(function):
    names = inspect.signature(function).parameters
    return {name for name in names if name not in ("self", "cls") and not name.startswith("_")}


def function_gaps(function):
    if not function.__doc__:
        return ["no docstring"]
    sections = sections_of(function.__doc__)
    arguments = arguments_of(function)
    documented = described(sections, "parameters")
    gaps = [f"Args lacks {name}" for name in sorted(arguments - documented)]

    signature = inspect.signature(function)
    passes_options_on = any(each.kind is each.VAR_KEYWORD for each in signature.parameters.values())
    if not passes_options_on:
        gaps += [f"Args names {name}, which is no argument" for name in sorted(documented - arguments)]

    # With no arguments to explain, the summary line says what the result is.
    has_result = signature.return_annotation not in (None, "None")
    if arguments and has_result and not {"returns", "yields"} & set(sections):
        gaps.append("no Returns")
    return gaps


def class_gaps(kind):
    if not kind.__doc__:
        return ["no docstring"]
    gaps = []
    if is_ours(kind.__init__) or issubclass(kind, tuple):
        # A record's arguments are its attributes.
        sections = sections_of(kind.__doc__)
        documented = described(sections, "parameters") | described(sections, "attributes")
        documented |= described(sections_of(kind.__init__.__doc__), "parameters")
        gaps += [f"Args or Attributes lacks {name}" for name in sorted(arguments_of(kind) - documented)]
    for name, method in own_methods(kind):
        gaps += [f"{name}(): {gap}" for gap in function_gaps(method)]
    return gaps


def own_methods(kind):
    """Its public methods, but for those of another library's interface, which that library documents."""
    foreign_bases = [base for base in kind.__mro__ if not is_ours(base)]
    for name, method in inspect.getmembers(kind, inspect.isroutine):
        is_foreign = any(hasattr(base, name) for base in foreign_bases)
        if is_ours(method) and not name.startswith("_") and not is_foreign:
            yield name, method


def gaps_of(thing):
    if inspect.isclass(thing):
        return class_gaps(thing)
    if inspect.ismodule(thing):
        return [] if thing.__doc__ else ["no docstring"]
    if callable(thing):
        return function_gaps(thing)
    return []  # A constant has no arguments and no result.


@pytest.mark.parametrize("path", NAMES)
def test_a_public_name_documents_its_arguments_and_result(path):
    module, _, name = path.rpartition(".")
    gaps = gaps_of(getattr(import_module(module), name))
    assert not gaps, f"{path}: {'; '.join(gaps)}"


def test_each_kind_of_gap_is_found():
    def halve(amount, rounded) -> float:
        """Halve an amount.

        Args:
            amount: Any number.
            exact: An argument that has gone.
        """

    class Purse:
        """Holds money."""

        def __init__(self, budget): ...

        def pay(self, price): ...

    Purse.__module__ = Purse.__init__.__module__ = Purse.pay.__module__ = "agents"
    assert gaps_of(halve) == ["Args lacks rounded", "Args names exact, which is no argument", "no Returns"]
    assert gaps_of(Purse) == ["Args or Attributes lacks budget", "pay(): no docstring"]
