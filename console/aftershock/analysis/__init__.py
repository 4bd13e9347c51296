"""Settings in, cached results out. Kept empty so that the console can paint before NumPy loads."""
