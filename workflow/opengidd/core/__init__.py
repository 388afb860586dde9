"""What every package shares: errors, notes, settings, jobs, locks and array helpers."""
