"""How numba compiles and caches the solver's kernels. Only this folder knows numba's insides."""
