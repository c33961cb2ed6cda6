"""The Dagster wiring of the steps."""
