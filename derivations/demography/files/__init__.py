"""Reads life tables and populations from the files that their publishers give out."""
