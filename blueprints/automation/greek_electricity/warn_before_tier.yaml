blueprint:
  name: Warn me before the tier limit · Προειδοποίηση πριν από το όριο κλιμακίου
  description: >-
    Sends one message a period when your usage is projected to pass a limit, with what that
    would cost and the daily kWh that would stay below it.
  domain: automation
  homeassistant:
    min_version: 2026.10.4
  input:
    supply:
      name: Supply · Παροχή
      selector:
        config_entry:
          integration: greek_electricity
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
  - trigger: greek_electricity.tier_warning
    options:
      config_entry_id: !input supply

variables:
  language: !input language
  message: >-
    {% set day = as_datetime(trigger.expected_date).strftime('%d/%m') %}
    {% set cost, daily = '%.2f' % trigger.extra_cost, '%.2f' % trigger.daily_kwh %}
    {% if language == 'el' -%}
    Με αυτόν τον ρυθμό θα ξεπεράσετε τις {{ trigger.limit | int }} kWh στις {{ day }}, με επιπλέον
    κόστος περίπου {{ cost.replace('.', ',') }} €. Για να το αποφύγετε, μείνετε κάτω από
    {{ daily.replace('.', ',') }} kWh την ημέρα.
    {%- else -%}
    At this rate you will pass {{ trigger.limit | int }} kWh on {{ day }}, which costs about
    {{ cost }} € more. To avoid it, stay below {{ daily }} kWh a day.
    {%- endif %}

actions: !input notify
mode: queued
