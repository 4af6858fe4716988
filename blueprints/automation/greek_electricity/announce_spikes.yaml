blueprint:
  name: Tell me tomorrow's spikes · Ειδοποίηση για αυριανές εκτινάξεις
  description: >-
    Sends one message for each day that has a price spike, as soon as its prices are known.
  domain: automation
  homeassistant:
    min_version: 2026.10.4
  input:
    supply:
      name: Supply · Παροχή
      selector:
        config_entry:
          integration: greek_electricity
    only_if_affects_price:
      name: Only if it affects my price · Μόνο αν επηρεάζει την τιμή μου
      description: Only a dynamic product follows the hourly market.
      default: true
      selector:
        boolean:
    language:
      name: Language · Γλώσσα
      default: el
      selector:
        language:
          languages: [el, en]
    notify:
      name: How to tell me · Τρόπος ειδοποίησης
      description: The text is in the variable `message`.
      default:
        - action: persistent_notification.create
          data:
            message: "{{ message }}"
      selector:
        action:

triggers:
  - trigger: greek_electricity.spike_announced
    options:
      config_entry_id: !input supply
      only_if_affects_price: !input only_if_affects_price

variables:
  language: !input language
  message: >-
    {{ 'Εκτίναξη τιμής ρεύματος στις' if language == 'el' else 'Electricity price spike on' }}
    {{ as_datetime(trigger.date).strftime('%d/%m') }}:
    {% for spike in trigger.spikes -%}
    {{ spike.start[11:16] }}–{{ spike.end[11:16] if spike.end else '…' }}
    ({{ 'έως' if language == 'el' else 'up to' }}
    {{ ('%.3f' % spike.peak_price).replace('.', ',' if language == 'el' else '.') }} €/kWh)
    {{- ', ' if not loop.last }}
    {%- endfor %}

actions: !input notify
mode: queued
