"""Replay past sequences through the forecasting steps, and score what each model would have said."""
