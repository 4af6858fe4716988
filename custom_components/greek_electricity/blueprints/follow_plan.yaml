blueprint:
  name: Follow a plan · Ενέργειες με ένα πρόγραμμα
  description: |-
    Runs your own actions when a plan starts and when it stops. A plan can switch a plain load by itself.

    Εκτελεί δικές σας ενέργειες όταν αρχίζει και όταν σταματά ένα πρόγραμμα. Ένα απλό φορτίο το χειρίζεται το ίδιο το πρόγραμμα.
  domain: automation
  homeassistant:
    min_version: 2026.10.4
  input:
    plan:
      name: Plan · Πρόγραμμα
      description: The plan's "Active" sensor. · Ο αισθητήρας «Ενεργό» του προγράμματος.
      selector:
        entity:
          filter:
            integration: greek_electricity
            domain: binary_sensor
    started:
      name: When it starts · Όταν αρχίζει
      default: []
      selector:
        action:
    stopped:
      name: When it stops · Όταν σταματά
      description: This also runs after a restart, if the plan is off. · Εκτελείται και μετά από επανεκκίνηση, αν το πρόγραμμα είναι ανενεργό.
      default: []
      selector:
        action:

triggers:
  - trigger: state
    entity_id: !input plan
    to: ["on", "off"]
  # The plan was deleted, or its supply disabled, while it was on.
  - trigger: state
    entity_id: !input plan
    from: "on"
    not_to: ["on", "off"]

actions:
  - if:
      - condition: state
        entity_id: !input plan
        state: "on"
    then: !input started
    else: !input stopped

mode: queued
