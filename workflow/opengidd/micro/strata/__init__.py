"""Poverty by earnings stratum: GTAP-POV (Hertel et al. 2015)."""
