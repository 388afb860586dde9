"""Set results beside official figures and later surveys, and list those that are in doubt."""
