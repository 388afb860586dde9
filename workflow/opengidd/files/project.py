"""Where the workflow's own files are, in a checkout or in an installed wheel."""

from pathlib import Path

LIBRARY = Path(__file__).resolve().parents[1]
PROJECT = LIBRARY / "_project" if (LIBRARY / "_project").is_dir() else LIBRARY.parents[1]
EXAMPLE_CONFIG = PROJECT / "config" / "example.yaml"
