"""The report, its tables, and the checks that say how far to trust a run."""
