"""Corrections, and checks from a table's own redundancy."""
