"""Temporal ETAS (Ogata 1988): every earthquake starts an Omori sequence of its own."""
