"""Each model's step, written plainly in NumPy."""
