"""One module per reference strategy, written to be read beside the paper. Build them with `agents.make`."""
