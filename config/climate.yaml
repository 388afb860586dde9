# yaml-language-server: $schema=schema.json
# Five pathways of warming by three families of damages:  opengidd run config/climate.yaml
#
# tables/climate_comparison.csv and the report compare the fifteen; docs/climate.md explains them.
# All have the growth and population of world.yaml, so that only the climate differs.

extends: open_world

years:
  output: [2025, 2030, 2050]

surveys:
  MEX: {mapping: surveys/mex_2010.yaml}

sweep:
  warming: [ssp119, ssp126, ssp245, ssp370, ssp585]
  damages:
    roson_sartori: {damages: roson_sartori} # farms, heat at work and land
    kalkuhl_wenz: {damages: kalkuhl_wenz} # the level of GDP
    burke: {damages: burke} # its growth
