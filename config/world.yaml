# yaml-language-server: $schema=schema.json
# The real world from open data, with no licence:  make world
#
# Each country is a region of the model. The accounts are estimated, and all households but
# Mexico's are synthetic. docs/world.md says how, and docs/validation.md how far to trust them.

extends: open_world # the recommended method, in presets/open_world.yaml

surveys:
  MEX: {mapping: surveys/mex_2010.yaml}

scenarios: # see docs/scenarios.md
  baseline: {title: Baseline} # no further damage from warming
  ssp2: {title: SSP2 growth, ssp: SSP2} # faster growth in poor countries after 2030
  climate:
    title: Moderate warming
    climate: {warming: ssp245} # Roson and Sartori's damages; climate.yaml has the other families
    # attribute: true # split the effect by channel, at the cost of six more runs
  climate_high:
    title: High warming
    extends: climate
    climate: {warming: ssp585}
  free_trade:
    title: Free trade
    shocks:
      - {variable: import_tariff, scale_rate: 0, phase_in: [2027, 2032]}

uncertainty: true # ranges from past errors; see docs/uncertainty.md

report: true # with the map, and the World Bank's estimates
validation: true # writes tables/validation.csv
