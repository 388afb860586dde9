# yaml-language-server: $schema=schema.json
# The World Bank's own method, and its five published paths:  opengidd run config/world_bank.yaml
#
# Each economy keeps the shape of its latest survey, and its mean follows GDP per head. No world
# model is solved. The comments give the setting that config/world.yaml has instead.

years:
  base: 2025
  output: [2030, 2035, 2040, 2045, 2050]

poverty_lines: [3.00, 4.20, 8.30] # 2021 PPP dollars a day

growth_only: true # accounts: {open: true}

drivers:
  growth: {forecasts: as_published, rule: own} # rule: shrunk, limit_booms: true
  impute: true

anchoring: true

microsimulation:
  without_survey: grouped # synthetic
  inequality: none # convergence
  pass_through: {consumption: 0.7, income: 1.0}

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
