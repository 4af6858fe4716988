"""Follow a supply's sensors and loads when their entity ids change."""

from dataclasses import replace

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from ..contract.meters import with_sensor_renamed
from ..editing.editor import async_get_editor
from ..feeds.supply import SupplyFeeds
from ..recorder.access import async_wait_for_recorder
from ..storage.journal import Journal

_ENTITY_KEYS = ("energy", "load", "condition")  # of devices and plans


@callback
def async_follow_renames(
    hass: HomeAssistant, entry: ConfigEntry, feeds: SupplyFeeds, journal: Journal
) -> None:
    """Keep a supply's settings and journal on its sensors, until the entry is unloaded."""

    @callback
    def is_sensor_renamed(data: er.EventEntityRegistryUpdatedData) -> bool:
        old = data.get("old_entity_id")
        return old is not None and old in feeds.settings.meters.all_sources_since(0)

    async def async_on_rename(event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        old, new = str(event.data.get("old_entity_id")), event.data["entity_id"]
        editor = await async_get_editor(hass, entry)
        # The recorder moves the statistics to the new name.
        await async_wait_for_recorder(hass)
        journal.async_rename_source(old, new)
        stored = editor.stored
        answers = {
            new if source == old else source: kept for source, kept in stored.answers.items()
        }
        timeline = with_sensor_renamed(stored.timeline, old, new)
        editor.async_save(replace(stored, timeline=timeline, answers=answers))

    @callback
    def async_rename_in_subentries(event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        old, new = event.data.get("old_entity_id"), event.data["entity_id"]
        for subentry in list(entry.subentries.values()):
            if renamed := {key: new for key in _ENTITY_KEYS if subentry.data.get(key) == old}:
                hass.config_entries.async_update_subentry(
                    entry, subentry, data={**subentry.data, **renamed}
                )

    for listener, is_wanted in (
        (async_on_rename, is_sensor_renamed),
        (async_rename_in_subentries, callback(lambda data: "old_entity_id" in data)),
    ):
        entry.async_on_unload(
            hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, listener, is_wanted)
        )
