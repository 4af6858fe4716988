"""What a household has signed, over time. No I/O, no clock."""
