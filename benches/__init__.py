"""Benchmarks, figures and checks on real instances, all through the `lowbound` command."""
