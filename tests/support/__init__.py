"""Real databases, brokers and service processes, for the tests and the benchmarks."""
