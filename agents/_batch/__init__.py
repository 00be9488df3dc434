"""Agents for the batch engine: compiled where their kind is known, and asked game by game where it is not."""
