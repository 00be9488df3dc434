"""Any agent as a player of many games: compiled where she has a batch player, and asked in exact games where not."""

from agents.batch._play_out import play_out
from agents.batch._players import has_batch_player, player_for
from agents.batch._seated_games import NOBODY, SeatedGames
from agents.batch._shield import BatchShield
from agents.batch._strategies import follow_plan

__all__ = ["NOBODY", "BatchShield", "SeatedGames", "follow_plan", "has_batch_player", "play_out", "player_for"]
