# yaml-language-server: $schema=schema.json
# The real world on a GTAP database:  opengidd run config/gtap.yaml --data DIR
#
# With a GTAP licence, copy this file and change years.base, accounts.gtap and the surveys.
# docs/data.md lists what DIR must hold, and docs/reference.md describes all the keys.
# `extends: open_world` would add the recommended growth, anchoring and synthetic households.

years:
  base: 2011 # the year of the database
  output: [2011, 2020, 2030, 2040, 2050]

poverty_lines: [3.00, 4.20, 8.30] # 2021 PPP dollars a day

drivers:
  ssp: SSP2 # growth after the observed years

accounts:
  gtap: gtap/v9_10regions # basedata.har, sets.har and default.prm
  # Only where the database's own names and sets do not tell:
  # farm_activities: [a_agricultur]
  # factors: {Water: resources}
  # regions: {XKX: RestofWorld}

# Every other country follows its PIP deciles.
surveys:
  MEX: {mapping: surveys/mex_2010.yaml}
  VNM: {mapping: surveys/vnm_1997.yaml}
  # CHL: {mapping: surveys/chl_1990.yaml}
  # KEN: {file: surveys/your_harmonised_file.dta}

microsimulation:
  pass_through: {consumption: 0.7, income: 1.0}

strata: true # poverty by earnings stratum; see docs/strata.md

scenarios:
  baseline: {}
  free_trade:
    shocks:
      - {variable: import_tariff, scale_rate: 0, phase_in: [2025, 2030]}
