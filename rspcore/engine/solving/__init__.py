"""The walk at one β, its factors, and solves with them."""
