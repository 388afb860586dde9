"""A balanced GTAP-shaped database, estimated from open data."""
