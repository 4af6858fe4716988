"""A counter that shows each known kind of fault, at random sizes and for random times."""

FAULTS = (
    "unavailable",
    "drop-out",
    "tenfold",
    "spike",
    "dip",
    "reset",
    "yesterday",
    "jump",
    "rollback",
    "freeze",
)
# A fault is over, and the counter has moved again, before the next begins.
CALM_STEPS = 3


class FaultyMeter:
    def __init__(self, chance, *, is_daily=False):
        self.chance, self.is_daily = chance, is_daily
        self.reading = 0.0 if is_daily else chance.choice([300.0, 8000.0])
        self.faults = []
        # The kWh of faults too small to be told from use, and of use that no reading ever showed.
        self.unknowable = 0
        self.jumped = 0
        # The faults whose readings could also have been real use, and so may be asked about.
        self.unclear_faults = 0
        self._show, self._steps_left, self._calm = None, 0, 0

    @property
    def is_calm(self):
        return self._calm >= CALM_STEPS

    def begin(self, fault, *, is_near_midnight=False):
        chance, old = self.chance, self.reading
        if fault == "tenfold" and old < 30:
            return  # On so small a counter it can pass for use, as the docs say.
        self.faults.append((fault, old))
        self._calm, self._steps_left = 0, chance.choice([1, 2, 4, 15, 30])
        size = round(chance.uniform(0.001, 0.09) * old, 3)
        if fault in ("reset", "yesterday"):
            self.reading = 0.0
            # The old reading comes back a step after the reset.
            shown = iter([0.0] + [old] * (fault == "yesterday") * self._steps_left)
            self._steps_left = 1 + (fault == "yesterday") * self._steps_left
            self._show = lambda reading: next(shown)
        elif fault in ("jump", "rollback"):
            size = chance.uniform(40, 900) if fault == "jump" else -size
            self.reading, self.jumped = round(old + size, 3), self.jumped + max(0, size)
            self._steps_left, self._show = 1, lambda reading: round(old + size, 3)
        else:
            self._show = {
                "unavailable": lambda reading: None,
                "drop-out": lambda reading: 0.0,
                "tenfold": lambda reading: round(reading * 10, 3),
                "spike": lambda reading: 99999.0,
                "dip": lambda reading: round(old - size, 3),
                "freeze": lambda reading: old,
            }[fault]
        is_small = old < 30 and fault not in ("unavailable", "freeze", "spike")
        self.unclear_faults += fault in ("jump", "rollback", "dip") or is_small or is_near_midnight
        if fault == "jump":
            self.unknowable += 0.6  # what was used in the same row
        if old < 30 and fault not in ("unavailable", "freeze", "spike", "jump"):
            self.unknowable += 1 + old * (is_near_midnight or fault == "yesterday")
        elif fault == "rollback":
            self.unknowable += 0.9  # what was used in the same row as the fall

    def recover(self):
        self._steps_left = 0

    def step(self, kwh, *, is_midnight=False):
        """Use some energy, and return what the sensor shows. None is unavailable."""
        if is_midnight and self.is_daily:
            if self._steps_left or (self.faults and not self._calm):
                self.unknowable += 30 * 0.9
                self.unclear_faults += 1
            self.reading, self._steps_left, self._calm = 0.0, 0, 0
        self.reading = round(self.reading + kwh, 3)
        if self._steps_left:
            self._steps_left -= 1
            return self._show(self.reading)
        self._calm += bool(kwh)
        return self.reading
