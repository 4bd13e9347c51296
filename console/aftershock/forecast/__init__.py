"""Count distributions, and the adapters that turn a fitted model into them."""
