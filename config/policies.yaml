# yaml-language-server: $schema=schema.json
# Policies and shocks to copy:  opengidd run config/policies.yaml
#
# docs/policies.md sets each result beside a published one, and explains the gap.

extends: open_world

years:
  output: [2025, 2030, 2040, 2050]

groups:
  Africa: [Sub-Saharan Africa, DZA, DJI, EGY, LBY, MAR, TUN]
  Gulf: [SAU, ARE, KWT, QAT, BHR, OMN, IRQ, IRN]

scenarios:
  carbon: # $50 a tonne of CO2 everywhere, which governments spend
    title: Carbon price
    shocks:
      - {variable: carbon_price, price: 50, phase_in: [2027, 2030]}
    revenue: government
  carbon_dividend: # the same, paid out equally to each country's people
    title: Carbon price with a dividend
    extends: carbon
    revenue: dividend
  us_tariffs: # as announced on 2 April 2025, on all goods and with no retaliation
    title: US tariffs of April 2025
    shocks:
      - {variable: import_tariff, table: trade/us_tariffs_april_2025.csv, commodity: all_goods}
  african_free_trade:
    title: African free trade
    shocks:
      - {variable: import_tariff, rate: 0, source: Africa, destination: Africa, phase_in: [2027, 2030]}
  oil_shock: # 30 percent less from the Gulf's wells, for three years
    title: Oil shock
    shocks:
      - variable: factor_productivity
        scale: 0.7
        activity: OilGas
        region: Gulf
        phase_in: [2028, 2028]
        until: 2030
  drought: # a harvest 15 percent short in the Horn of Africa
    title: Drought in the Horn of Africa
    shocks:
      - {variable: factor_productivity, scale: 0.85, activity: Agriculture, region: [ETH, KEN, SOM], year: 2030}
  schooling: # by 2040, the young have the schooling of China's
    title: Schooling in Africa
    schooling: {countries: Sub-Saharan Africa, like: CHN, by: 2040}

report: true
