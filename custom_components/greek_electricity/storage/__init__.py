"""What is kept on disk: the config entry, the journal and the price cache."""
