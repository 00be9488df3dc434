"""Searches of the game tree: how badly an agent can be beaten, and how well known opponents can be played."""

from agents.audit._best_response import BestResponse, best_response
from agents.audit._hunt import hunt
from agents.audit._subject import AgentError
from agents.audit._worst_case import MAX_POSITIONS, Audit, pooled, worst_case

__all__ = ["MAX_POSITIONS", "AgentError", "Audit", "BestResponse", "best_response", "hunt", "pooled", "worst_case"]
