# Chile, CASEN 1990: one table of persons, with the household's figures repeated in each row.
country: CHL
year: 1990
welfare_type: income
period: month
credit: Ministerio de Desarrollo Social y Familia, CASEN 1990

tables:
  people:
    file: surveys/chl_1990/casen.rds
    encoding: latin1
    keep: not missing(corte) # those without a poverty status are outside the household's income

households:
  table: people
  key: [r, p, c, z, f]
  weight: expr
  welfare: ypchaj
  urban: z != 2
  region: 2 * r + z
  # Own income that is neither earnings nor pensions.
  other_capital: yauthaj - ytrabhaj - yjubhaj
  imputed_rent: yaimhaj

persons:
  table: people
  key: o
  head: pco1 == 1
  age: edad
  male: sexo == 1
  education_years: esc
  employed: o21 == 1
  status:
    column: o7
    codes: {employer: 1, self_employed: 2, employee: [3, 4, 5, 7], unpaid: 6}
    missing: 8
  farm: rama == 0
  industry: rama
  # The groups start at 0. Those in 0 and 1 have nearly 15 years of school, and no other has 12, so
  # these two are taken as professionals and managers.
  skilled: oficio in [0, 1]
  earnings: ytrabaj
  transfers: sum(yjubaj, ysubaj)
