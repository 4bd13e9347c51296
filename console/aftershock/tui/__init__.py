"""The keyboard-driven console."""
