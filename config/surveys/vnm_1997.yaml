# Vietnam, VLSS 1997-98: one row per household, with its spending and its head's traits.
country: VNM
year: 1997
welfare_type: consumption
period: year # taken to be thousand dong a year; only relative welfare is used
credit: General Statistics Office and World Bank, VLSS 1997-98, through Cameron and Trivedi

tables:
  homes:
    file: surveys/vnm_1997/VietNamH.rda

households:
  table: homes
  weight: 1 # this extract has no weights
  size: hhsize
  welfare: exp(lntotal) / hhsize
  urban: urban == 'yes'

head:
  age: age
  male: sex == 'male'
  education_years: educyr
  farm: farm == 'yes'
