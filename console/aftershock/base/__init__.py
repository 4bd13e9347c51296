"""Errors, notices, safe text, safe files and clocks: what every layer needs."""
