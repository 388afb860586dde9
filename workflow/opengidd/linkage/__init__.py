"""Macro results by country and year: all that the CGE and the microsimulation share."""
