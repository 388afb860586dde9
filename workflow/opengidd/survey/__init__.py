"""Harmonised households and persons, and their factor incomes."""
