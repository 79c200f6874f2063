"""The Shelfquake service."""
