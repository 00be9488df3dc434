"""`python -m bidding_app` is the `bidding` command."""

from bidding_app.cli import main

raise SystemExit(main())
