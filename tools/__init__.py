"""Keeps the project's generated files current. It is not installed."""
