"""LaTeX in, SymPy out. Nothing that is read is ever executed."""
