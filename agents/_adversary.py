"""What agents that play against one seat have in common."""

from bidding_env._exact import whole
from bidding_env._view import View


class Adversary:
    """Knows the values of the `target` seat: by default seat 0, or seat 1 if he sits in seat 0 himself."""

    sees_values = True

    def __init__(self, target: int | None = None) -> None:
        self.target = None if target is None else whole(target, "target")

    def her_view(self, view: View) -> View:
        seat = int(view.seat == 0) if self.target is None else self.target
        if seat not in view.rivals:
            raise ValueError(f"the adversary in seat {view.seat} has no other agent in seat {seat} to target")
        return view.rivals[seat]
