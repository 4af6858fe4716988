"""Which charges a segment has. The rest of billing applies them, whatever they are."""
