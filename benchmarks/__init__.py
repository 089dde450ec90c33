"""Measurements of speed, quality and endurance. Run each as `python -m benchmarks.NAME`."""
