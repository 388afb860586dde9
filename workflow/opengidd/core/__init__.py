"""What every package shares: errors, notes, the settings base class and array helpers."""
