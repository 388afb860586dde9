"""The results cube: its layout, storage and analysis."""
