"""From files to chains of formulas. Nothing here knows what a formula means."""
