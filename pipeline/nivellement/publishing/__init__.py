"""Parquet, the data package, plots and the report."""
