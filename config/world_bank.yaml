# yaml-language-server: $schema=schema.json
# The World Bank's own method, and its five published paths:  opengidd run config/world_bank.yaml
#
# Each economy keeps the shape of its latest survey, and its mean follows GDP per head. No world
# model is solved. Remove a key below to take that one step towards our own method.

extends: open_world

years:
  base: 2025
  output: [2030, 2035, 2040, 2045, 2050]

growth_only: true
accounts: false

drivers:
  growth:
    forecasts: as_published # the IMF's growth of total GDP is taken as per head
    rule: own
    limit_booms: false

microsimulation:
  without_survey: grouped
  inequality: none

demand: {parameters: published, budget_shares: accounts} # no price moves, so none is estimated

scenarios:
  baseline: {} # the forecasts, and after 2030 each country's growth of 2015 to 2024
  growth_2: # the published paths part in 2027
    growth: {rule: fixed, rate: 0.02, start: 2027}
  growth_2_gini_1:
    extends: growth_2
    microsimulation: {inequality: {yearly_change: -0.01, start: 2027}}
  growth_2_gini_2:
    extends: growth_2
    microsimulation: {inequality: {yearly_change: -0.02, start: 2027}}
  growth_4:
    growth: {rule: fixed, rate: 0.04, start: 2027}

validation: true # writes tables/validation.csv
