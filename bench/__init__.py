"""Benchmarks of truepole beside its peers."""
