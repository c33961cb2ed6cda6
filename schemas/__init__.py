"""Every table that is read or written, each column declared once."""
