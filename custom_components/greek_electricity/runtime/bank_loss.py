"""Find the bank that an edit would lose."""

from dataclasses import replace

from homeassistant.config_entries import ConfigEntryState

from ..contract.settings import read_settings
from ..contract.timeline import ContractTimeline
from ..editing.editor import Editor
from ..insights.bank_outlook import BankOutlook, loss_by_change
from .supply import SupplyEntry


def bank_loss_by(editor: Editor, timeline: ContractTimeline) -> BankOutlook | None:
    """Return the bank that an edited contract would clear, if the supply is running."""
    entry: SupplyEntry | None = editor.entry
    if entry is None or entry.state is not ConfigEntryState.LOADED:
        return None
    edited = read_settings(replace(editor.stored, timeline=timeline), editor.catalogue)
    return loss_by_change(entry.runtime_data.snapshot, edited.contract.bank)
