"""Compiled path kernels. Importing any module here imports numba, so do it inside functions."""
