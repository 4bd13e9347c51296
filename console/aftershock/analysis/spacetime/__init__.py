"""Space-time ETAS as the settings ask for it: the fit, the faults, the forecast map and the exports."""
