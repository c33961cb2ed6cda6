"""Checked heights, sea-level means and refraction statistics from transcribed observations."""
