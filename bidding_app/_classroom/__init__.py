"""The classroom: a page that shows, and a server that knows the rules."""
