# yaml-language-server: $schema=schema.json
# The real world, 218 economies, to 2050. The first run downloads the published data.
# The accounts are estimated and the households synthetic: read the report's last section.

extends: open_world # the recommended method; any key that you give below replaces its own

years:
  output: [2025, 2030, 2040, 2050] # 2025 is the last year that is observed

poverty_lines: [3.00, 4.20, 8.30] # dollars a person a day, at 2021 purchasing power parity

scenarios:
  baseline: {} # no further damage from warming
  climate:
    climate: {warming: ssp245} # damages on the middle pathway
  # free_trade:
  #   shocks:
  #     - {variable: import_tariff, scale_rate: 0, phase_in: [2027, 2032]}

# surveys: # a survey's records replace its country's synthetic households
#   MEX: {mapping: surveys/mex_2010.yaml}

uncertainty: true # a range for each headline figure, from past errors
report: true # with a world map, and the World Bank's own estimates
