"""The validated configuration, and where its files are."""
