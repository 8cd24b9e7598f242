"""Weak and strong scaling studies. Measuring needs only the standard library: a cluster may have no more."""
