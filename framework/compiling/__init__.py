"""How kernels are compiled with numba, and kept on disk."""
