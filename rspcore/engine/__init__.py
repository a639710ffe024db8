"""Ordering, factorisation and kernels: arrays in, arrays out. docs/method.md explains the mathematics."""
