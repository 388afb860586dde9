"""Poverty and inequality measures, for households and for grouped data."""
