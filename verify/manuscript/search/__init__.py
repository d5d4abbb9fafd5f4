"""Guesses, in floating point, what a step follows from. A guess is never a verdict: each is then judged."""
