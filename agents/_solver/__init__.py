"""The exact solution of the game between one agent and a pooled opponent who wins ties."""
