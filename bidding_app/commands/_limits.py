"""The options that `bidding homework` and `bidding grade` share."""

from typing import Annotated, TypeAlias

import typer

MoveSeconds: TypeAlias = Annotated[float, typer.Option(help="The time for one move. The clock grows with it.")]
Memory: TypeAlias = Annotated[int, typer.Option(metavar="MB", help="The memory that one submission may use.")]
