"""Forced response in the frequency domain."""
