blueprint:
  name: Pause a load during a spike · Παύση φορτίου σε εκτίναξη τιμής
  description: >-
    Turns a load off when a spike starts and back on when it is over, even if Home Assistant
    restarted in between. A load that was off stays off. If prices become unknown, it is restored.
  domain: automation
  homeassistant:
    min_version: 2026.10.4
  input:
    supply:
      name: Supply · Παροχή
      selector:
        config_entry:
          integration: greek_electricity
    load:
      name: Load · Φορτίο
      selector:
        entity:
          filter:
            domain: [switch, input_boolean, fan, humidifier, light, climate, water_heater]
    paused:
      name: Memory · Μνήμη
      description: A toggle helper for this automation alone. It remembers the pause across restarts.
      selector:
        entity:
          filter:
            domain: input_boolean
    only_if_affects_price:
      name: Only if it affects my price · Μόνο αν επηρεάζει την τιμή μου
      description: Only a dynamic product follows the hourly market.
      default: true
      selector:
        boolean:

triggers:
  - trigger: greek_electricity.spike_started
    id: started
    options: &spike
      config_entry_id: !input supply
      only_if_affects_price: !input only_if_affects_price
  - trigger: greek_electricity.spike_ended
    options: *spike
  - trigger: homeassistant
    event: start
  - trigger: state
    id: back
    entity_id: !input load
    from: [unavailable, unknown]
  - trigger: time_pattern
    minutes: 5

variables:
  load: !input load
  paused: !input paused
  # The load was away on the hour, when spikes start, or has been since a restart.
  missed_start: >-
    {{ trigger.id == 'back' and is_state(paused, 'off')
       and as_timestamp(trigger.from_state.last_changed)
       < [as_timestamp(now()) // 3600 * 3600 + 60, as_timestamp(this.last_changed) + 600] | max }}

conditions: "{{ has_value(load) }}"

actions:
  - if:
      - condition: greek_electricity.is_spike
        options: *spike
    then:
      - condition: "{{ (trigger.id == 'started' or missed_start) and not is_state(load, 'off') }}"
      - action: input_boolean.turn_on
        target:
          entity_id: !input paused
      - action: homeassistant.turn_off
        target:
          entity_id: !input load
    else:
      - condition: state
        entity_id: !input paused
        state: "on"
      - action: homeassistant.turn_on
        target:
          entity_id: !input load
      - action: input_boolean.turn_off
        target:
          entity_id: !input paused

mode: queued
