"""The one-player pages: Play, Price and choose, and Be the adversary."""

from bidding_app.classroom.solo._jobs import warm_up
from bidding_app.classroom.solo._routes import solo_routes

__all__ = ["solo_routes", "warm_up"]
