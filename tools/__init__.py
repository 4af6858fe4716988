"""Tools for developing and checking the integration; not shipped."""
