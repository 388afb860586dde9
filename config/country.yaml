# yaml-language-server: $schema=schema.json
# A study of one country, from its survey and a forecast:  opengidd run config/country.yaml
# The country is fictional, so nothing is downloaded. docs/country.md does the same for Mexico.

example: true # generates the survey and the drivers; leave it out for a real country
drivers: # and these too, unless you have tables of your own
  countries: resources/drivers/countries.csv
  population: resources/drivers/population.csv
  education: resources/drivers/education.csv
  gdp: resources/drivers/gdp.csv
  economy: resources/drivers/economy.csv
  distributions: resources/drivers/distributions.csv

countries: [XAA]
years: {base: 2020, output: [2021, 2022, 2023]}
surveys:
  XAA: {file: resources/surveys/xaa.dta, groups: state}
forecast: country_forecast.csv # real growth by sector; its scenarios are the run's
national_lines:
  XAA: {headcount: 0.3, year: 2020} # or {amount: 120, per: month}, in the survey's prices
