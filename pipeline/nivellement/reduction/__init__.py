"""The science: functions of NumPy arrays in SI units, with no files, tables or Dagster."""
