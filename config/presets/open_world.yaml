# yaml-language-server: $schema=../schema.json
# The recommended method for the real world, from open data. A config takes it with one line:
#   extends: open_world
# docs/world.md explains each key, and docs/validation.md says how far to trust the results.

years:
  base: 2017 # the year of the accounts
  output: [2020, 2025, 2030, 2035, 2040, 2045, 2050]

drivers:
  # Observed growth, then forecasts to 2030, then each country's lead over the world fades
  growth: {forecasts: true, rule: shrunk, limit_booms: true}
  ssp_population: true # a scenario's SSP changes population too
  impute: true # the economies that have no survey

anchoring: true # households follow every published survey, and are projected from 2025

accounts:
  open: true
  sectors: 12 # with observed trade partners, tariffs by product, and energy

microsimulation:
  without_survey: synthetic
  profiles: true # of who is poor, by place, education and age
  by_rank: true # transfers, and spending on food and energy, from the poorest to the richest
  pass_through: {consumption: 0.7, income: 1.0}
  inequality: convergence

demand:
  parameters: estimated # AIDADS, from ICP 2017 and PIP deciles
  budget_shares: icp

concise: true # a workbook to send to a colleague; the CSV files keep the detail
