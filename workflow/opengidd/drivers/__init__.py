"""The plain tables that drive a projection, and the paths that follow from them."""
