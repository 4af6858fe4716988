"""Advice drawn from the bill function. No I/O, no clock."""
