"""The arithmetic of a bill. No I/O, no clock."""
