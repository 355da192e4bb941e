"""Proofs for the checker: exact searches that write down their steps."""
