"""What every package shares: errors, notes, settings, country codes and array helpers."""
