"""The steps of the pipeline: tables in, tables out, with no Dagster."""
