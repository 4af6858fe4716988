"""Runs a real Home Assistant on loopback and talks to it as a client does."""
