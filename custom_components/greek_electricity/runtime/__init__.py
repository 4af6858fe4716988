"""What runs for each supply."""
