# yaml-language-server: $schema=schema.json
# The Lorenz-CGE model of Essama-Nssah (2005), with the paper's stylised economy and experiments:
#   opengidd run config/two_sector.yaml
#
# To model another economy, copy this file and the SAM. docs/two_sector.md explains every key.

two_sector:
  sam: ../resources/papers/essama_nssah_sam.csv
  elasticities: {final: 2.0, intermediate: 0.5} # between imports and the domestic good

  poverty_lines: [1.0] # in the SAM's money, per unit of population
  aversions: [1, 2, 3, 4, 5, 6] # of the extended Gini; 2 is the ordinary Gini

  households:
    rural:
      population: 60
      lorenz: {a: 2.16, b: -1.42, c: 0.08} # or shares: [ten deciles, poorest first]
      government_share: 0.6
      foreign_share: 0.2
    urban:
      population: 40
      lorenz: {a: 1.46, b: -1.83, c: -0.15}
      government_share: 0.4
      foreign_share: 0.8

  experiments: # new levels; rates are fractions
    dutch_disease: {foreign_transfers: 10}
    terms_of_trade: {final_import_price: 1.10}
    tax_reference: {sales_tax: 0.154, final_tariff: 0.125, intermediate_tariff: 0.125}
    tax_1: {sales_tax: 0.1617, final_tariff: 0.103, intermediate_tariff: 0.183}
    tax_2: {sales_tax: 0.1694, final_tariff: 0.082, intermediate_tariff: 0.242}
    tax_3: {sales_tax: 0.1771, final_tariff: 0.062, intermediate_tariff: 0.305}
    tax_4: {sales_tax: 0.1463, final_tariff: 0.148, intermediate_tariff: 0.070}
    tax_5: {sales_tax: 0.1386, final_tariff: 0.173, intermediate_tariff: 0.016}
    tax_6: {sales_tax: 0.1309, final_tariff: 0.200, intermediate_tariff: -0.036}
