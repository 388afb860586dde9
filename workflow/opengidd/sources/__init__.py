"""One reader per publisher, each giving a plain driver table."""
