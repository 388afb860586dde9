# yaml-language-server: $schema=schema.json
# Growth by warming by damage set, on the open world:  opengidd run config/sweep.yaml
#
# Eight scenarios, such as SSP3_3C_farm, each compared with the baseline of its own SSP.

extends: open_world

years:
  output: [2025, 2030, 2050]

sweep:
  ssp: [SSP2, SSP3]
  warming: [2.1, 3.0] # degrees above 1850-1900 in 2050; 2.1 is about one more than in 2017
  damages:
    all: {}
    farm: {channels: {heat: false, land: false}}
