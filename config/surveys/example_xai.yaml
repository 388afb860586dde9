# A fictional survey with one row per household, in names and codes of its own.
country: XAI
year: 2020
welfare_type: consumption
period: month

tables:
  homes: {file: resources/surveys/xai.dta}

households:
  table: homes
  key: id
  weight: factor
  size: members
  welfare: spending / members
  urban: area == 1

head:
  age: head_age
  male: head_sex == 1
  education_years: school
  employed: activity != 3
  farm: activity == 1
