"""Selectors that several forms use."""

from collections.abc import Iterable, Mapping
from typing import Any

from homeassistant.helpers.selector import (
    NumberSelector,
    NumberSelectorConfig,
    NumberSelectorMode,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
    TextSelector,
    TextSelectorConfig,
)
import probatio as vol

type Fields = dict[Any, Any]


class FigureSelector(TextSelector):
    """A figure typed as text, so that a decimal comma works in any browser."""

    def __init__(self, unit: str | None = None) -> None:
        super().__init__(TextSelectorConfig(suffix=unit) if unit else None)

    def __call__(self, data: Any) -> Any:
        """Let a number through too. The form's own check reads both."""
        return data if isinstance(data, int | float) else super().__call__(data)


class ChoiceSelector(SelectSelector):
    """A translated drop-down list."""

    def __init__(self, key: str, options: Iterable[str]) -> None:
        super().__init__(
            SelectSelectorConfig(
                options=list(options), translation_key=key, mode=SelectSelectorMode.DROPDOWN
            )
        )

    def __call__(self, data: Any) -> Any:
        """Take 2 for "2"."""
        return super().__call__(str(data))


def number_box(
    lowest: float, highest: float, unit: str | None = None, step: float = 1
) -> NumberSelector:
    """Return a box for a number in a range."""
    config = NumberSelectorConfig(min=lowest, max=highest, step=step, mode=NumberSelectorMode.BOX)
    if unit:
        config["unit_of_measurement"] = unit
    return NumberSelector(config)


def figures(units: Mapping[str, str | None], required: Iterable[str] = ()) -> Fields:
    """Return a text field for each figure, with its unit."""
    return {
        (vol.Required if key in required else vol.Optional)(key): FigureSelector(unit)
        for key, unit in units.items()
    }
