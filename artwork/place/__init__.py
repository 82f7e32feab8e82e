"""Folds a circuit's strips, closes its loops and puts it on its plate."""
