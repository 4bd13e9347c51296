"""Catalogs: reading, selecting and geography."""
