"""A fictional world, generated from a seed and written as the files that users have."""
