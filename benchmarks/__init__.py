"""Measurements of speed and of how often the checker is right."""
