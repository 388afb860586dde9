"""The GTAP-shaped database: read, check, aggregate, reconcile, write."""
