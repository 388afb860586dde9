# yaml-language-server: $schema=schema.json
# The open world, started in 2007 and scored against the surveys of 2015 to 2019:
#   opengidd run config/backcast.yaml
#
# The model gets actual GDP and population, but no distribution from after 2007.
# docs/validation.md has the scores, and lists the priors that are later than the start.

extends: open_world

years:
  base: 2007
  output: [2015, 2016, 2017, 2018, 2019]

drivers:
  impute: false # an economy without a survey cannot be scored

backcast:
  years: [2015, 2019] # writes tables/backcast*.csv

uncertainty: true # the ranges, like the convergence of inequality, are estimated from the surveys up to the start
