blueprint:
  name: Run in the cheapest hours · Λειτουργία στις φθηνότερες ώρες
  description: >-
    Plans once a day, then runs an appliance in the cheapest stretch that ends by a deadline.
    If no prices are known, it runs just before the deadline.
  domain: automation
  homeassistant:
    min_version: 2026.10.4
  input:
    supply:
      name: Supply · Παροχή
      selector:
        config_entry:
          integration: greek_electricity
    appliance:
      name: Appliance · Συσκευή
      selector:
        entity:
          filter:
            domain: [switch, input_boolean, fan, humidifier, climate, water_heater]
    duration:
      name: Duration · Διάρκεια
      default:
        hours: 2
      selector:
        duration:
    plan_at:
      name: Not before · Όχι πριν από
      description: The plan is made at this time. Tomorrow's prices are usually known by 14:15.
      default: "18:00:00"
      selector:
        time:
    deadline:
      name: Finished by · Να έχει τελειώσει έως
      default: "07:00:00"
      selector:
        time:
    planned_start:
      name: Memory · Μνήμη
      description: A date and time helper for this automation alone. It keeps the plan across restarts.
      selector:
        entity:
          filter:
            domain: input_datetime

triggers:
  - trigger: time
    id: plan
    at: !input plan_at
  - trigger: time
    at: !input planned_start
  - trigger: time
    at:
      entity_id: !input planned_start
      offset: !input duration
  - trigger: homeassistant
    event: start

variables:
  duration: !input duration
  deadline: !input deadline
  planned_start: !input planned_start
  seconds: "{{ timedelta(**duration).total_seconds() }}"
  latest: >-
    {{ as_timestamp(today_at(deadline) + timedelta(days=0 if today_at(deadline) > now() else 1)) }}

actions:
  - if:
      - condition: trigger
        id: plan
    then:
      - action: greek_electricity.find_cheapest_hours
        continue_on_error: true
        data:
          config_entry_id: !input supply
          duration: !input duration
          latest: "{{ as_datetime(latest).isoformat() }}"
        response_variable: plan
      - action: input_datetime.set_datetime
        target:
          entity_id: !input planned_start
        data:
          timestamp: >-
            {{ as_timestamp(plan.periods[0].start) if plan is defined else latest - seconds }}
  - variables:
      elapsed: "{{ as_timestamp(now()) - state_attr(planned_start, 'timestamp') }}"
  - choose:
      - conditions: "{{ 0 <= elapsed < seconds }}"
        sequence:
          - action: homeassistant.turn_on
            target:
              entity_id: !input appliance
      # A restart can miss the end. Long after it, the appliance is on for another reason.
      - conditions: "{{ seconds <= elapsed < seconds + 7200 }}"
        sequence:
          - action: homeassistant.turn_off
            target:
              entity_id: !input appliance

mode: queued
