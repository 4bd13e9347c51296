"""Estimators: arrays in, frozen results out. Time is in days and beta = b ln 10."""
