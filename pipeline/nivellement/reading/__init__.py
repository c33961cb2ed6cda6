"""Files and notations in, tables out."""
