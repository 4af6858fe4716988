"""Paper bills: reading one, checking it, and saying why it differs. No I/O, no clock."""
