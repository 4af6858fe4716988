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
  # The times above are read off the clock, which is an hour out on the nights that it changes.
  - trigger: time_pattern
    minutes: "*"
  - trigger: homeassistant
    id: boot
    event: start
  - trigger: state
    id: back
    entity_id: !input appliance
    from: [unavailable, unknown]

variables:
  appliance: !input appliance
  duration: !input duration
  plan_at: !input plan_at
  deadline: !input deadline
  planned_start: !input planned_start
  seconds: "{{ timedelta(**duration).total_seconds() }}"
  earliest: >-
    {{ as_timestamp(today_at(plan_at) - timedelta(days=0 if today_at(plan_at) <= now() else 1)) }}
  latest: >-
    {% set from = as_datetime(earliest) | as_local %}
    {% set until = today_at(deadline).replace(year=from.year, month=from.month, day=from.day) %}
    {{ as_timestamp(until + timedelta(days=0 if until > from else 1)) }}
  last_run: "{{ as_timestamp(this.attributes.last_triggered, 0) }}"
  # A new helper holds midnight, which is no plan.
  start: "{{ state_attr(planned_start, 'timestamp') if last_run else 0 }}"
  time: "{{ as_timestamp(now()) }}"
  # By then, after a restart, devices are back and prices are loaded.
  settled: "{{ as_timestamp(this.last_changed) + 600 }}"
  # A start that was due after this moment has yet to reach the appliance.
  missed_since: >-
    {% set gone = as_timestamp(trigger.from_state.last_changed) if trigger.id == 'back' else 0 %}
    {% if trigger.id == 'boot' or (trigger.id == 'back' and gone < settled) %}0
    {% else %}{{ (gone or time) - 60 }}{% endif %}
  must_plan: >-
    {{ trigger.id == 'plan' or (start < earliest and settled <= time <= latest - seconds) }}
  must_start: "{{ missed_since < start <= time < start + seconds }}"
  must_stop: "{{ has_value(appliance) and 0 < last_run < start + seconds <= time }}"

conditions: "{{ must_plan or must_start or must_stop }}"

actions:
  - if: "{{ must_stop }}"
    then:
      - action: homeassistant.turn_off
        target:
          entity_id: !input appliance
  - if: "{{ must_plan }}"
    then:
      - if: "{{ seconds > latest - earliest }}"
        then:
          - stop: The duration is longer than the time between "Not before" and "Finished by".
            error: true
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
  - if: >-
      {{ (must_plan or must_start)
         and 0 <= as_timestamp(now()) - state_attr(planned_start, 'timestamp') < seconds }}
    then:
      - action: homeassistant.turn_on
        target:
          entity_id: !input appliance

mode: queued
