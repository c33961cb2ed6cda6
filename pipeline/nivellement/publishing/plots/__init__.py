"""One picture a question."""
