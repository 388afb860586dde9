"""AIDADS, the demand system of Cranfield, Preckel and Hertel (2007)."""
