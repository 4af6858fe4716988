"""What every layer shares: time, money, notes, typed figures and bounded downloads."""
