calculate_bill:
  fields:
    config_entry_id: &supply
      selector:
        config_entry:
          integration: greek_electricity
    start: &required_date
      required: true
      selector:
        date:
    end: *required_date
    kwh: &energy
      selector:
        text:
          suffix: kWh
    reduced_kwh: *energy
    product:
      example: ppc_myhome4all
      selector:
        text:
    contract_start:
      selector:
        date:
    dual_zone: &switch
      selector:
        boolean:
    power_kva: &power
      selector:
        text:
          suffix: kVA
    direct_debit: *switch
    pays_on_time: *switch
    online_account: *switch
    social_tariff: &social_tariff
      selector:
        select:
          translation_key: social_tariff
          options: [none, a, b, c]
    saving_target: *switch
    hourly_meter: *switch
    solar_scheme: &solar_scheme
      selector:
        select:
          translation_key: solar_scheme
          options: [none, net_metering, net_billing, feed_in]
    export_kwh: &typed_kwh
      selector:
        text:
          suffix: kWh
    production_kwh: *typed_kwh
    banked_kwh: *typed_kwh
    feed_in_price: &typed_price
      selector:
        text:
          suffix: €/kWh
    export_fee: *typed_price

get_prices:
  fields:
    config_entry_id: *supply
    start: &time
      selector:
        datetime:
    end: *time
    forecast: *switch

get_message:
  fields:
    config_entry_id: *supply
    topic:
      required: true
      selector:
        select:
          translation_key: topic
          options: [spikes, tier, summary]
    language:
      selector:
        language:
          languages: [el, en]
    date:
      selector:
        date:

find_cheapest_hours:
  fields:
    config_entry_id: *supply
    duration:
      selector:
        duration:
    kwh: *typed_kwh
    power_kw:
      selector:
        text:
          suffix: kW
    earliest:
      example: "22:00"
      selector:
        text:
    latest:
      example: "07:00"
      selector:
        text:
    forecast: *switch
    continuous:
      default: true
      selector:
        boolean:

compare_products:
  fields:
    config_entry_id: *supply
    start: &date
      selector:
        date:
    end: *date
    prices:
      default: historical
      selector:
        select:
          translation_key: prices
          options: [historical, current, year_ahead]
    yearly_kwh: *typed_kwh
    exit_fee: &typed_euros
      selector:
        text:
          suffix: €
    offers:
      example: '[{"name": "Leaflet", "fee": 9.9, "price": 0.139}]'
      selector:
        object:

list_offers:
  fields:
    config_entry_id: *supply

add_offer:
  fields:
    config_entry_id: *supply
    name: &name
      required: true
      selector:
        text:
    supplier: &optional_name
      selector:
        text:
    kind:
      selector:
        select:
          translation_key: offer_kind
          options: [fixed, variable, dynamic]
    fee: *typed_euros
    price: *typed_price
    term_months: *optional_name
    confirm: *switch
    replaces: *optional_name

remove_offer:
  fields:
    config_entry_id: *supply
    name: *name

set_advice:
  fields:
    config_entry_id: *supply
    exit_fee: *typed_euros
    smart_meter: *switch
    yearly_kwh: *typed_kwh
    saving_threshold: *typed_euros
    compare_with: *optional_name

calculate_device_cost:
  fields:
    config_entry_id: *supply
    energy:
      required: true
      selector:
        statistic:
    start:
      required: true
      selector:
        datetime:
    end: *time

start_billing_period:
  fields:
    config_entry_id: *supply
    date: *required_date

recalculate:
  fields:
    config_entry_id: *supply
    start: *required_date

set_month_prices:
  fields:
    config_entry_id: *supply
    month: *required_date
    price:
      selector: &price
        text:
          suffix: €/kWh
    price_above:
      selector: *price
    price_reduced:
      selector: *price
    fee:
      selector:
        text:
          suffix: €
    confirm:
      selector:
        boolean:

import_prices:
  fields:
    text:
      required: true
      selector:
        text:
          multiline: true

list_products:

get_contract:
  fields:
    config_entry_id: *supply

change_contract:
  fields:
    config_entry_id: *supply
    effective_from: *date
    product:
      example: ppc_myhome4all
      selector:
        text:
    custom:
      example: '{"supplier": "Protergia", "fee": 9.9, "price": 0.139, "term_months": 12}'
      selector:
        object:
    contract_start: *date
    exit_fee: *typed_euros
    energy: &sensors
      selector:
        statistic:
          multiple: true
    energy_reduced: *sensors
    energy_export: *sensors
    energy_production: *sensors
    solar_scheme: *solar_scheme
    banked_kwh: *typed_kwh
    bank_clears_on: *date
    feed_in_price: *typed_price
    export_fee: *typed_price
    dual_zone: *switch
    power_kva: *power
    direct_debit: *switch
    pays_on_time: *switch
    online_account: *switch
    social_tariff: *social_tariff
    social_limit:
      selector:
        text:
          suffix: kWh
    broadcast_fee: *switch
    saving_target: *switch
    smart_meter: *switch
    hourly_meter: *switch
    billing_months:
      selector:
        select:
          translation_key: billing_months
          options: ["1", "2", "4"]
    municipal:
      example: '{"area": 85, "fee_rate": 1.55, "tax_rate": 0.07}'
      selector:
        object:

remove_contract_change:
  fields:
    config_entry_id: *supply
    effective_from: *required_date

add_reading:
  fields:
    config_entry_id: *supply
    at: &text
      selector:
        text:
    reading:
      required: true
      selector:
        text:
    reduced_reading: *text
    export_reading: *text
    production_reading: *text
    meter:
      selector:
        select:
          translation_key: meter
          options: [same, replaced, rolled_over]
    old_reading: *text
    old_reduced_reading: *text
    replaces: *text
    confirm: *switch

list_readings:
  fields:
    config_entry_id: *supply

remove_reading:
  fields:
    config_entry_id: *supply
    at: &required_text
      required: true
      selector:
        text:

list_meter_questions:
  fields:
    config_entry_id: *supply

answer_meter_question:
  fields:
    config_entry_id: *supply
    sensor: *required_text
    at: *required_text
    real: *switch

answer_sensor_question:
  fields:
    config_entry_id: *supply
    sensor: *required_text
    topic:
      required: true
      selector:
        select:
          translation_key: topic
          options: [reversed, phases]
    answer: *switch

add_bill:
  fields:
    config_entry_id: *supply
    start: *required_date
    end: *required_date
    kind: &kind
      selector:
        select:
          translation_key: bill_kind
          options: [settlement, on_account]
    kwh: *text
    reduced_kwh: *text
    total_kwh: *text
    export_kwh: *text
    production_kwh: *text
    banked_kwh: *text
    printed: &figures
      selector:
        object:
    next_reading: *date
    use_kwh: *switch
    power_kva: *power
    municipal: *figures
    replaces: *figures

list_bills:
  fields:
    config_entry_id: *supply

remove_bill:
  fields:
    config_entry_id: *supply
    start: *required_date
    kind: *kind

apply_bill_causes:
  fields:
    config_entry_id: *supply
    start: *required_date
    kind: *kind
    always: *switch
