"""The results cube: its layout, storage and summaries."""
