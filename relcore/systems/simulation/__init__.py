"""Monte Carlo histories of any model, in compiled kernels."""
