"""Catalog formats, one a module, recognised by content."""
