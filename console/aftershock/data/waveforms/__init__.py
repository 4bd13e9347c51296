"""Seismograms, streamed and reduced to the largest amplitude in each interval."""
