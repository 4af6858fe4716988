"""Checks that the back-fill outlives a restart of the database server."""
