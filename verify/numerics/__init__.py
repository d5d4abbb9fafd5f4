"""An expression in, a number with an error estimate out."""
