"""Triggers, conditions, the blueprints and the examples in the docs."""

from datetime import timedelta
from pathlib import Path
import re
import shutil

from homeassistant.core import CoreState, State
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from homeassistant.util.yaml import parse_yaml
import pytest
from pytest_homeassistant_custom_component.common import async_mock_service, mock_restore_cache

from tests.household import DOMAIN, G1, HOUR, PRICES_UNAVAILABLE, at, hours
from tests.market.network import answer

ROOT = Path(__file__).parent.parent
FOLDER = f"blueprints/automation/{DOMAIN}"
LOAD, PAUSED, PLAN = "input_boolean.load", "input_boolean.paused", "input_datetime.plan"
NOTIFY = [{"action": "test.tell", "data": {"message": "{{ message }}"}}]


@pytest.fixture
def told(house):
    return async_mock_service(house.hass, "test", "tell")


@pytest.fixture
async def house(house, tmp_path):
    """The integration installs its blueprints. Those that plans replace are copied by hand."""
    (tmp_path / FOLDER).mkdir(parents=True)
    for name in ("pause_during_spike", "run_in_cheapest_hours"):
        shutil.copy(ROOT / FOLDER / f"{name}.yaml", tmp_path / FOLDER)
    await house.hass.config.async_set_time_zone("Europe/Athens")
    yield house
    await house.hass.services.async_call(
        "automation", "turn_off", {"entity_id": "all"}, blocking=True
    )


async def automate(house, *automations):
    helpers = {
        "input_boolean": {"load": {}, "paused": {}},
        "input_datetime": {"plan": {"has_date": True, "has_time": True}},
    }
    for domain in ("homeassistant", *helpers):
        assert await async_setup_component(house.hass, domain, helpers)
    assert await async_setup_component(house.hass, "automation", {"automation": list(automations)})
    await house.settle()
    assert [state.state for state in house.hass.states.async_all("automation")] == ["on"] * len(
        automations
    )


def blueprint(house, name, **inputs):
    return {
        "use_blueprint": {
            "path": f"{DOMAIN}/{name}.yaml",
            "input": {"supply": house.entry.entry_id, **inputs},
        }
    }


async def switch(house, entity, state):
    await house.hass.services.async_call(
        "input_boolean", f"turn_{state}", {"entity_id": entity}, blocking=True
    )


def is_on(house, entity=LOAD):
    return house.hass.states.is_state(entity, "on")


@pytest.mark.parametrize(
    ("language", "message"),
    [
        (
            "en",
            "Electricity price spike on 16/01: 08:00–09:00 (up to 0.344 €/kWh), "
            "19:00–21:00 (up to 0.471 €/kWh)",
        ),
        (
            "el",
            "Εκτίναξη τιμής ρεύματος στις 16/01: 08:00–09:00 (έως 0,344 €/kWh), "
            "19:00–21:00 (έως 0,471 €/kWh)",
        ),
    ],
)
async def test_tell_me_tomorrows_spikes(house, told, language, message):
    house.exchange.set("2027-01-16 08:00", 200)
    house.exchange.set("2027-01-16 19:00", 200, 300)
    await house.begin("2027-01-15 13:30")
    await house.add("ppc_myhome_enter_2026_07", energy=())
    unaffected = blueprint(house, "announce_spikes", notify=NOTIFY)
    await house.add(energy=())
    await automate(
        house, unaffected, blueprint(house, "announce_spikes", notify=NOTIFY, language=language)
    )
    await house.run_until("2027-01-15 14:20")
    assert [call.data["message"] for call in told] == [f"Greek Electricity: {message}"]


@pytest.mark.parametrize("was_on", [True, False])
async def test_pause_a_load_during_a_spike(house, was_on):
    house.exchange.set("2027-01-15 19:00", 200, 300)
    await house.begin("2027-01-15 18:55")
    await house.add(energy=())
    await automate(house, blueprint(house, "pause_during_spike", load=LOAD, paused=PAUSED))
    await switch(house, LOAD, "on" if was_on else "off")
    await house.run_until("2027-01-15 20:59", quickly=True)
    assert not is_on(house)
    await house.run_until("2027-01-15 21:00")
    assert (is_on(house), is_on(house, PAUSED)) == (was_on, False)


async def test_a_paused_load_is_restored_after_a_restart(house):
    house.exchange.set("2027-01-15 19:00", 200)
    await house.begin("2027-01-15 19:30")
    await house.add(energy=())
    await house.stop()
    await house.tick(at("2027-01-15 22:30"))
    house.hass.set_state(CoreState.not_running)
    mock_restore_cache(house.hass, [State(PAUSED, "on"), State(LOAD, "off")])
    await house.start()
    await automate(house, blueprint(house, "pause_during_spike", load=LOAD, paused=PAUSED))
    assert not is_on(house)
    await house.hass.async_start()
    await house.settle()
    assert (is_on(house), is_on(house, PAUSED)) == (True, False)


@pytest.mark.parametrize(
    ("has_prices", "start", "end"), [(True, "02:30", "04:00"), (False, "05:30", "07:00")]
)
async def test_run_in_the_cheapest_hours(house, has_prices, start, end):
    house.exchange.set("2027-01-16 02:00", 50, 20)
    if not has_prices:
        house.expected_log = (PRICES_UNAVAILABLE, r".+ do not cover the duration\. Tomorrow’s .+")
        house.exchange.fail(answer(503))
    await house.begin("2027-01-15 17:59")
    await house.add(energy=())
    duration = {"hours": 1, "minutes": 30}
    await automate(
        house,
        blueprint(
            house, "run_in_cheapest_hours", appliance=LOAD, duration=duration, planned_start=PLAN
        ),
    )
    await house.tick(at("2027-01-15 18:00:01"))
    assert (house.hass.states.get(PLAN).state, is_on(house)) == (f"2027-01-16 {start}:00", False)
    await house.tick(at(f"2027-01-16 {start}"))
    assert is_on(house)
    await house.tick(at(f"2027-01-16 {end}"))
    assert not is_on(house)


def two_cheap_hours(house, **more):
    return blueprint(house, "run_in_cheapest_hours", appliance=LOAD, planned_start=PLAN, **more)


async def hours_on(house, start, end):
    """Return the hours in which the load is on, looking a second after each begins."""
    found = []
    for hour in hours(start, end):
        await house.tick(hour + timedelta(seconds=1))
        found += [hour] if is_on(house) else []
    return found


def last_ran(time):
    return State("automation.automation_0", "on", {"last_triggered": at(time).isoformat()})


async def boot_with(house, time, automation, *states):
    """Start Home Assistant at a time, with the load unavailable at first."""
    await house.stop()
    await house.tick(at(time))
    house.hass.set_state(CoreState.not_running)
    mock_restore_cache(house.hass, states)
    await house.start()
    await automate(house, automation)
    state = house.hass.states.get(LOAD).state
    house.hass.states.async_set(LOAD, "unavailable")
    await house.hass.async_start()
    await house.settle()
    # A real device would have missed any command.
    house.hass.states.async_set(LOAD, "unavailable")
    house.hass.states.async_set(LOAD, state)
    await house.settle()


@pytest.mark.parametrize(
    ("evening", "first"),
    [
        ("2027-03-27", "2027-03-28 02:00"),
        ("2026-10-24", "2026-10-25 02:00"),
        ("2026-10-24", "2026-10-25 03:00+02:00"),
    ],
)
async def test_a_run_is_as_long_on_the_nights_that_the_clock_changes(house, evening, first):
    house.exchange.set(first, 10, 10)
    await house.begin(f"{evening} 17:59")
    await house.add(energy=())
    await automate(house, two_cheap_hours(house))
    found = await hours_on(house, f"{evening} 18:00", f"{first[:10]} 09:00")
    assert found == [at(first), at(first) + timedelta(hours=1)]


async def test_a_restart_that_misses_the_time_to_plan(house):
    house.exchange.set("2027-01-16 02:00", 10, 10)
    await house.begin("2027-01-15 17:55")
    await house.add(energy=())
    last_night = State(PLAN, "2027-01-15 02:00:00")
    states = last_night, last_ran("2027-01-15 04:00")
    await boot_with(house, "2027-01-15 18:02", two_cheap_hours(house), *states)
    assert house.hass.states.is_state(PLAN, last_night.state)  # Prices may still be loading.
    found = await hours_on(house, "2027-01-15 19:00", "2027-01-16 09:00")
    assert found == hours("2027-01-16 02:00", "2027-01-16 04:00")


@pytest.mark.parametrize(
    ("ran", "time", "was", "now"),
    [
        ("15 18:00", "03:00", "off", True),
        ("16 02:00", "03:00", "off", True),
        ("16 02:00", "04:10", "on", False),
        ("16 02:00", "11:00", "on", False),
        ("16 04:00", "04:10", "on", True),
    ],
)
async def test_a_restart_makes_up_for_a_missed_start_or_end_alone(house, ran, time, was, now):
    await house.begin("2027-01-16 01:55")
    await house.add(energy=())
    states = State(PLAN, "2027-01-16 02:00:00"), State(LOAD, was), last_ran(f"2027-01-{ran}")
    await boot_with(house, f"2027-01-16 {time}", two_cheap_hours(house), *states)
    assert is_on(house) is now


async def drop_out(house, time):
    await house.tick(at(time))
    state = house.hass.states.get(LOAD).state
    house.hass.states.async_set(LOAD, "unavailable")
    house.hass.states.async_set(LOAD, state)
    await house.settle()


async def test_a_new_helpers_midnight_is_no_plan(house):
    house.exchange.set("2027-01-16 04:00", 10, 10)
    await house.begin("2027-01-16 00:20")
    await house.add(energy=())
    await automate(house, two_cheap_hours(house))
    await drop_out(house, "2027-01-16 00:25")
    found = await hours_on(house, "2027-01-16 01:00", "2027-01-16 08:00")
    assert found == hours("2027-01-16 04:00", "2027-01-16 06:00")


async def test_a_drop_out_does_not_undo_what_was_switched_by_hand(house):
    house.exchange.set("2027-01-15 19:00", 10, 10)
    await house.begin("2027-01-15 17:59")
    await house.add(energy=())
    await automate(house, two_cheap_hours(house))
    for due, by_hand, time in (("20:00", "off", "20:20"), ("22:00", "on", "22:20")):
        await hours_on(
            house, dt_util.utcnow().replace(minute=0, second=0) + HOUR, f"2027-01-15 {due}"
        )
        await switch(house, LOAD, by_hand)
        await drop_out(house, f"2027-01-15 {time}")
        assert house.hass.states.is_state(LOAD, by_hand)


async def test_a_load_switched_on_in_a_spike_stays_on_through_a_drop_out(house):
    house.exchange.set("2027-01-15 19:00", 300)
    await house.begin("2027-01-15 18:30")
    await house.add(energy=())
    await automate(house, blueprint(house, "pause_during_spike", load=LOAD, paused=PAUSED))
    await house.tick(at("2027-01-15 19:00:01"))
    await switch(house, LOAD, "on")
    await drop_out(house, "2027-01-15 19:30")
    assert is_on(house)


async def test_a_run_longer_than_its_window_is_refused(house, caplog):
    await house.begin("2027-01-15 21:59")
    await house.add(energy=())
    await automate(house, two_cheap_hours(house, plan_at="22:00:00", deadline="23:00:00"))
    assert await hours_on(house, "2027-01-15 22:00", "2027-01-16 01:00") == []
    assert "The duration is longer" in caplog.text


async def test_a_load_that_comes_back_in_a_spike_is_paused(house):
    house.exchange.set("2027-01-15 19:00", 300, 300)
    await house.begin("2027-01-15 18:55")
    await house.add(energy=())
    pause = blueprint(house, "pause_during_spike", load=LOAD, paused=PAUSED)
    await boot_with(house, "2027-01-15 19:01", pause, State(LOAD, "on"))
    assert not is_on(house)
    assert await hours_on(house, "2027-01-15 20:00", "2027-01-15 22:00") == [at("2027-01-15 21:00")]


async def test_a_condition_on_the_hour_answers_for_the_new_hour(house, told):
    house.exchange.set("2027-01-15 19:00", 300)
    await house.begin("2027-01-15 18:59")
    await house.add(energy=())
    await automate(
        house,
        {
            "triggers": {"trigger": "time", "at": "19:00"},
            "conditions": {"condition": f"{DOMAIN}.is_spike", "options": {}},
            "actions": {"action": "test.tell"},
        },
    )
    await house.tick(at("2027-01-15 19:00:00.6"))
    assert len(told) == 1


async def test_warn_me_before_the_tier_limit(house, told):
    await house.begin("2026-11-11")
    await house.add(G1)
    await automate(house, blueprint(house, "warn_before_tier", notify=NOTIFY, language="en"))
    await house.has_used(0.375, "2026-11-01")
    await house.restart()
    (call,) = told
    assert re.fullmatch(
        r"Greek Electricity: At this rate you will pass 200 kWh on 23/11, "
        r"which costs about 33\.\d\d € more\. "
        r"To avoid it, stay below 5\.50 kWh a day\.",
        call.data["message"],
    )


async def test_zone_trigger_and_conditions(house, told):
    house.exchange.set("2026-11-11 12:00", 200)
    await house.begin("2026-11-11 11:30")
    await house.has_used(0.5, "2026-11-01")
    await house.add(G1, dual_zone=True)
    conditions = {
        "reduced": ("is_zone", {"zone": "reduced"}),
        "normal": ("is_zone", {"zone": "normal"}),
        "market spike": ("is_spike", {"only_if_affects_price": False}),
        "my spike": ("is_spike", {}),
        "cheap": ("is_cheapest_hour", {}),
        "tier": ("is_tier_warning", {}),
        "another supply": ("is_tier_warning", {"config_entry_id": "other"}),
    }
    await automate(
        house,
        *(
            {
                "triggers": {"trigger": f"{DOMAIN}.zone_started", "options": {"zone": "reduced"}},
                "conditions": {"condition": f"{DOMAIN}.{condition}", "options": options},
                "actions": {"action": "test.tell", "data": {"message": name}},
            }
            for name, (condition, options) in conditions.items()
        ),
    )
    await house.run_until("2026-11-11 15:01", quickly=True)
    assert sorted(call.data["message"] for call in told) == [
        "cheap",
        "market spike",
        "reduced",
        "tier",
    ]


async def test_the_examples_in_the_docs(house):
    examples = re.findall(
        r"```yaml\n(.*?)```", (ROOT / "docs/automations.md").read_text(), re.DOTALL
    )
    phone = async_mock_service(house.hass, "notify", "notify")
    house.exchange.set("2026-11-30 23:00", 300)
    await house.begin("2026-11-30 21:59")
    await house.has_used(0.25, "2026-11-01")
    await house.has_used(
        0.125, "2026-11-01", "2026-12-01 09:00", statistic_id="sensor.water_heater_energy"
    )
    await house.add(dual_zone=True)
    heater = async_mock_service(house.hass, "switch", "turn_on")
    await automate(house, *map(parse_yaml, examples))
    await house.run_until("2026-12-01 09:01", quickly=True)
    assert len(examples) == 3
    assert [call.data["entity_id"] for call in heater] == [["switch.water_heater"]]
    # 90 kWh at 0.21718, and the spike's 0.125 kWh at 0.47065 instead.
    assert [call.data["message"] for call in phone] == [
        "A kWh costs up to 0.47 € until 00:00.",
        "The water heater used 90 kWh last month and cost 19.58 €.",
    ]
