"""Any LaTeX formula, made safe to show and broken into lines.

A formula is parsed into a tree of known parts, and written again from that tree. So whatever a user typed,
only the commands listed in `symbols.py` reach a document.
"""
