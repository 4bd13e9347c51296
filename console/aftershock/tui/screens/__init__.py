"""The numbered steps and the dialogs."""
