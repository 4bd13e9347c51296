"""One content model, rendered as PDF, text or JSON."""
