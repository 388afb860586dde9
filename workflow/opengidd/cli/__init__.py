"""The opengidd command."""
