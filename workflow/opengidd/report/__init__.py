"""Tables that say how far to trust a run."""
