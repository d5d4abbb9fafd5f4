"""Integration, series and proofs of sign, shared by all models and by the checker."""
