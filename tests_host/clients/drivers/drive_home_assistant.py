"""Home Assistant's core, with the integrations that a test adds through their own set-up dialogs."""

import asyncio
import json
from pathlib import Path

import confined

confined.confine()

from aiohttp import ThreadedResolver  # noqa: E402
from homeassistant import auth, bootstrap, config_entries, core, loader  # noqa: E402
from homeassistant.components.network import util as network  # noqa: E402
from homeassistant.const import __version__  # noqa: E402
from homeassistant.helpers import aiohttp_client, entity_registry  # noqa: E402
from homeassistant.setup import async_setup_component  # noqa: E402


class PlainResolver(ThreadedResolver):
    """Home Assistant's own starts zeroconf, and asks name servers from C, where `confined` cannot see."""

    real_close = ThreadedResolver.close


aiohttp_client._async_make_resolver = lambda hass: PlainResolver()
network.async_get_source_ip = lambda target: confined.HERE


class HomeAssistant(confined.Driver):
    async def start(self):
        Path("configuration.yaml").touch()
        hass = self.hass = core.HomeAssistant(str(Path.cwd()))
        hass.config.skip_pip = True
        loader.async_setup(hass)
        hass.config_entries = config_entries.ConfigEntries(hass, {})
        assert await bootstrap.async_load_base_functionality(hass)
        hass.auth = await auth.auth_manager_from_config(hass, [], [])
        for name in ("homeassistant", "http"):
            assert await async_setup_component(hass, name, {"http": {"server_host": [confined.HERE]}})
        await hass.async_start()
        return __version__

    async def add(self, integration, answers):
        flows = self.hass.config_entries.flow
        dialog = await flows.async_init(integration, context={"source": "user"})
        outcome = await flows.async_configure(dialog["flow_id"], answers)
        assert outcome["type"] == "create_entry", outcome["errors"]
        self.entry = outcome["result"]
        assert self.entry.state is config_entries.ConfigEntryState.LOADED, self.entry.reason

    async def remove(self):
        for entry in self.hass.config_entries.async_entries():
            await self.hass.config_entries.async_remove(entry.entry_id)
        await self.hass.async_block_till_done()
        # Every virtual board has the same MAC address, by which the next would be given this one's names.
        entity_registry.async_get(self.hass).deleted_entities.clear()

    async def enable_all(self):
        """The entities that are disabled by default."""
        for entity in self._registered():
            entity_registry.async_get(self.hass).async_update_entity(entity.entity_id, disabled_by=None)
        assert await self.hass.config_entries.async_reload(self.entry.entry_id)

    async def entities(self):
        """By entity ID: its attributes, and its `state`."""
        states = (self.hass.states.get(entity.entity_id) for entity in self._registered())
        return {state.entity_id: {**state.attributes, "state": state.state} for state in states if state}

    async def act(self, entity, action, **data):
        domain = entity.partition(".")[0]
        await self.hass.services.async_call(domain, action, {"entity_id": entity, **data}, blocking=True)

    async def poll(self):
        """As the WLED integration does every ten seconds while it has no WebSocket."""
        await self.entry.runtime_data.async_refresh()

    async def check_discovery(self, topic, payload):
        """Returns the entity's kind. It uses the schemas for YAML: discovery's drop an unknown key in silence."""
        from homeassistant.components.mqtt import discovery, scene
        from homeassistant.components.mqtt.light import schema_json

        schemas = {"light": schema_json.PLATFORM_SCHEMA_MODERN_JSON, "scene": scene.PLATFORM_SCHEMA_MODERN}
        kind = discovery.TOPIC_MATCHER.fullmatch(topic.removeprefix("homeassistant/"))["component"]
        schemas[kind](json.loads(payload))
        return kind

    def _registered(self):
        registry = entity_registry.async_get(self.hass)
        return entity_registry.async_entries_for_config_entry(registry, self.entry.entry_id)


asyncio.run(HomeAssistant().serve())
