# Mexico, ENIGH 2010: four tables, with income by person.
# The codes for sex, locality, education, occupation and status are inferred from the data, and
# are not confirmed by INEGI's documents.
country: MEX
year: 2010
welfare_type: income
period: quarter
credit: INEGI, ENIGH 2010

tables:
  homes:
    file: surveys/mex_2010/Concen.RData
  people:
    file: surveys/mex_2010/Pobla10.RData
    # Domestic staff (4xx) and lodgers (7xx) are not members of the household.
    keep: parentesco // 100 not in [4, 7]
  main_job:
    file: surveys/mex_2010/Trabajos.RData
    keep: numtrab == 1
  pay:
    file: surveys/mex_2010/Ingresos.RData
    by: [folioviv, foliohog, numren]
    sum:
      wages: ing_tri * (clave in ['P001', 'P002', 'P011', 'P014', 'P018'])
      farm: ing_tri * ('P071' <= clave <= 'P074' or 'P078' <= clave <= 'P081')
      nonfarm: ing_tri * ('P068' <= clave <= 'P070' or 'P075' <= clave <= 'P077')

households:
  table: homes
  key: [folioviv, foliohog]
  weight: factor
  size: tam_hog
  welfare: ingcor / tam_hog
  urban: tam_loc != 4
  region: ubica_geo // 1000 * 2 + (tam_loc == 4) # the town and the country of each state
  groups: {state: ubica_geo // 1000}
  stratum: est_dis
  cluster: upm
  wages: trabajo + otros_trab # adds bonuses and pay in kind to the members' wages
  other_capital: rentas + otros
  imputed_rent: esti
  transfers: transfer - remesa
  remittances: remesa
  food_share: ali_dent / gasmon # of spending in money; meals out count as services
  energy_share: (energia + combus) / gasmon

persons:
  table: people
  key: numren
  join:
    - {table: main_job, by: [folioviv, foliohog, numren]}
    - {table: pay, by: [folioviv, foliohog, numren]}
  head: parentesco in [101, 102]
  age: edad
  male: sexo == 1
  education:
    column: nivelaprob
    codes: {none: [0, 1], primary: 2, secondary: [3, 4], higher: [5, 6, 7, 8, 9]}
  employed: not missing(numtrab)
  status:
    column: first(pago, 10 * indep) # pago is asked of all who do not run their own business
    codes: {employee: 1, unpaid: [2, 3], self_employed: 10}
  farm: startswith(scian, '11')
  industrial: startswith(scian, '2') or startswith(scian, '3')
  industry: scian // 100
  skilled: cuo < 3000 # managers, professionals and technicians
  wage: wages
  farm_business: farm
  nonfarm_business: nonfarm
