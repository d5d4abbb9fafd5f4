"""Reads a manuscript, and checks the steps that it makes checkable."""
