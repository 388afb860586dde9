"""Each release has a version of its own, which CITATION.cff repeats."""

__version__ = "0.3.2"
