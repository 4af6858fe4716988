"""The recorder: usage in, the cost statistic out."""
