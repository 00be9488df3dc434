"""The options that settle what a file leaves open."""

from dataclasses import dataclass

from bidding_env._exact import one_of

CHOICES = {
    "decimal": ("point", "comma"),
    "blank": ("zero",),
    "first_column": ("names", "item"),
    "first_row": ("header", "agent"),
    "repeats": ("number",),
    "totals": ("drop", "keep"),
    "rows": ("agents", "items"),
}


@dataclass(frozen=True)
class Options:
    decimal: str | None = None
    blank: str | None = None
    first_column: str | None = None
    first_row: str | None = None
    repeats: str | None = None
    totals: str | None = None
    rows: str | None = None
    encoding: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        for option, choices in CHOICES.items():
            if getattr(self, option) is not None:
                one_of(getattr(self, option), option, choices)


def settle(option: str, *choices: str) -> str:
    """The end of a message about an ambiguity: the option that settles it, for Python and for the shell."""
    choices = choices or CHOICES[option]
    in_python = " or ".join(f'{option}="{choice}"' for choice in choices)
    return f"settle it with {in_python} (--{option.replace('_', '-')} {'|'.join(choices)})"
