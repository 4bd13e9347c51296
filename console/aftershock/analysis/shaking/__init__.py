"""The strongest shaking to come, from seismograms alone (Sawazaki). Importing this package loads nothing."""
