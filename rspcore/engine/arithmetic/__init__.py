"""Compiling kernels, and the SIMD values and wide numbers that they are written in."""
