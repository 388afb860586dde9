"""Made-up figures, in the layouts in which publishers give them."""

import zipfile

import openpyxl
import pandas as pd
import pytest

from opengidd.core.errors import InputError
from opengidd.drivers.settings import DriverSettings
from opengidd.drivers.tables import read_driver
from opengidd.files.export import publish_csv

REAL = "GDP per capita (constant 2015 US$)"
DATABANK = f"""Country Name,Country Code,Series Name,Series Code,2017 [YR2017],2018 [YR2018],2019 [YR2019]
Kenya,KEN,{REAL},NY.GDP.PCAP.KD,1500.5,..,1600
World,WLD,{REAL},NY.GDP.PCAP.KD,10000,10100,10200
Eritrea,ERI,{REAL},NY.GDP.PCAP.KD,..,..,..
,,,,,,
Data from database: World Development Indicators,,,,,,
Last Updated: 01/01/2025,,,,,,
"""  # noqa: E501
SERIES_ACROSS = f"""Time,Time Code,Country Name,Country Code,{REAL} [NY.GDP.PCAP.KD]
2017,YR2017,Kenya,KEN,1500.5
2018,YR2018,Kenya,KEN,..
2019,YR2019,Kenya,KEN,1600
"""
WDI = f"""\ufeff"Data Source","World Development Indicators",

"Last Updated Date","2025-07-01",

"Country Name","Country Code","Indicator Name","Indicator Code","2016","2017","2018","2019",
"Africa Eastern and Southern","AFE","{REAL}","NY.GDP.PCAP.KD","1400","1410","1420","1430",
"Kenya","KEN","{REAL}","NY.GDP.PCAP.KD","","1500.5","","1600",
"""
WEO = """WEO Country Code|ISO|WEO Subject Code|Country|Subject Descriptor|Subject Notes|\
Units|Scale|Country/Series-specific Notes|2016|2017|2018|2019|Estimates Start After|
664|KEN|NGDPRPC|Kenya|Gross domestic product per capita, constant prices|Not current prices.|\
National currency|Units|Source: a, b|n/a|1,500.500|--|1,600.000|2018|
662|CIV|NGDPRPC|Côte d'Ivoire|Gross domestic product per capita, constant prices||\
National currency|Units||n/a|n/a|n/a|n/a||

International Monetary Fund, World Economic Outlook Database, April 2025
""".replace("|", "\t")
IMF_PORTAL = """DATASET,SERIES_CODE,OBS_MEASURE,COUNTRY,INDICATOR,FREQUENCY,SCALE,2017,2018,2019
WEO,KEN.NGDPRPC.A,OBS_VALUE,Kenya,"Gross domestic product (GDP), Constant prices, Per capita",\
Annual,Units,1500.5,,1600
WEO,G001.NGDPRPC.A,OBS_VALUE,World,"Gross domestic product (GDP), Constant prices, Per capita",\
Annual,Units,1,2,3
"""
IAMC = """Model,Scenario,Region,Variable,Unit,2017,2019
Mine,SSP2,Kenya,GDP|PPP [per capita],USD_2017/yr,1500.5,1600
Mine,SSP2,Africa (R10),GDP|PPP [per capita],USD_2017/yr,1,2
"""
SEVERAL = f"""{IAMC}Mine,SSP3,Kenya,GDP|PPP [per capita],USD_2017/yr,1500.5,1550
Mine,SSP3,Kenya,GDP|PPP,billion USD_2017/yr,70,75
"""
KENYA = [["KEN", 2017, 1500.5], ["KEN", 2019, 1600]]


@pytest.fixture
def read(tmp_path):
    def read(name, text, file="table.csv", encoding="utf-8", **select):
        (tmp_path / file).write_bytes(text.encode(encoding))
        reading = DriverSettings(select={name: select}).own_reading()
        return read_driver(name, tmp_path / file, reading=reading)

    return read


@pytest.mark.parametrize(
    "given",
    [
        [DATABANK],
        [SERIES_ACROSS],
        [WDI],
        [IAMC],
        [IMF_PORTAL],
        [WEO, "WEOApr2025all.xls", "utf-16-le"],
        [WEO, "WEO_Data.xls", "cp1252"],
        ["country,X2017,X2019\nKenya,1500.5,1600\n"],
        ["Country Name,Country Code,Year,Value\nKenya,KEN,2017,1500.5\nKenya,KEN,2019,1600\n"],
        ["country,year,gdp_per_head\nKEN,2017,1500.5\nKEN,2018,..\nKEN,2019,1600\n"],
    ],
)
def test_gdp(read, given):
    assert read("gdp", *given).table.to_numpy().tolist() == KENYA


def test_what_is_skipped_is_said(read):
    remarks = " ".join(read("gdp", DATABANK).remarks)
    assert "skipped: World" in remarks and "no value for ERI" in remarks


def test_the_world_banks_archive_and_workbook(tmp_path):
    with zipfile.ZipFile(tmp_path / "wdi.zip", "w") as archive:
        archive.writestr(
            "Metadata_Country_API_NY.GDP.PCAP.KD_DS2.csv", "Country Code,Region\nKEN,A"
        )
        archive.writestr("API_NY.GDP.PCAP.KD_DS2.csv", WDI)
    book = openpyxl.Workbook()
    for line in DATABANK.splitlines():
        book.active.append(line.split(","))
    notes = book.create_sheet("Series - Metadata")
    notes.append(["Series Code", "Source"])
    notes.append(["NY.GDP.PCAP.KD", "World Bank"])
    book.save(tmp_path / "wdi.xlsx")
    for file in ("wdi.zip", "wdi.xlsx"):
        assert read_driver("gdp", tmp_path / file).table.to_numpy().tolist() == KENYA


def test_several_series_are_named_with_the_key_that_picks_one(read):
    with pytest.raises(InputError, match=r"GDP\|PPP; 'scenario' is SSP2, SSP3.*drivers.select.gdp"):
        read("gdp", SEVERAL)
    with pytest.raises(InputError, match="no scenario 'SSP33'.*Did you mean 'SSP3'"):
        read("gdp", SEVERAL, Scenario="SSP33")
    chosen = read("gdp", SEVERAL, Scenario="ssp3", variable="GDP|PPP [per capita]")
    assert list(chosen.table["gdp_per_head"]) == [1500.5, 1550]

    header, *rows = SERIES_ACROSS.splitlines()
    both = "\n".join([f'{header},"Population, total [SP.POP.TOTL]"', *(f"{r},5" for r in rows)])
    with pytest.raises(InputError, match="'series code' is NY.GDP.PCAP.KD, SP.POP.TOTL"):
        read("gdp", both)
    assert read("gdp", both, series="NY.GDP.PCAP.KD").table.to_numpy().tolist() == KENYA


@pytest.mark.parametrize(
    ("series", "fault"),
    [
        ("GDP per capita (current US$),NY.GDP.PCAP.CD", "in current prices"),
        ("GDP per capita growth (annual %),NY.GDP.PCAP.KD.ZG", "a growth rate"),
        ("GDP (constant 2015 US$),NY.GDP.MKTP.KD", "not per head"),
        ("Population,SP.POP.TOTL", "a count of people"),
    ],
)
def test_the_wrong_series(read, series, fault):
    with pytest.raises(InputError, match=fault):
        read("gdp", DATABANK.replace(f"{REAL},NY.GDP.PCAP.KD", series))


def test_the_economy_from_several_series(read):
    text = """Country Code,Series Name,Series Code,2017 [YR2017]
KEN,GDP (current US$),NY.GDP.MKTP.CD,8e10
KEN,"Agriculture, forestry, and fishing, value added (% of GDP)",NV.AGR.TOTL.ZS,25
KEN,Something else,AB.CD,1
"""
    row = read("economy", text).table.iloc[0]
    assert (row["gdp_usd"], row["farm_share"]) == (8e10, 0.25) and pd.isna(row["exchange_rate"])
    text = "ISO,WEO Subject Code,Units,Scale,2017\nKEN,NGDPD,U.S. dollars,Billions,80\n"
    assert list(read("economy", text).table["gdp_usd"]) == [8e10]


@pytest.mark.parametrize(
    "text",
    [
        "LocID,ISO3_code,Location,Variant,Time,AgeGrp,AgeGrpStart,PopMale,PopFemale,PopTotal\n"
        "900,,World,Medium,2020,5-9,5,9,9,18\n404,KEN,Kenya,Medium,2020,5-9,5,3000.5,2000,5000.5\n",
        "LocID,Location,Time,AgeGrp,PopMale,PopFemale\n"
        "954,Micronesia,2020,5,1,1\n404,Kenya,2020,5,1000.5,500\n404,Kenya,2020,6,2000,1500\n",
        "Model,Scenario,Region,Variable,Unit,2020\nM,S,Kenya,Population,million,50\n"
        "M,S,Kenya,Population|Male|Age 5-9,million,3.0005\n"
        "M,S,Kenya,Population|Female|Age 5-9,million,2\n"
        "M,S,Kenya,Population|Female|Age 5-9|No Education,million,1\n",
        'Country Code,Series Name,2020 [YR2020]\nKEN,"Population ages 05-09, male",3000500\n'
        'KEN,"Population ages 05-09, female",2000000\nKEN,"Population ages 0-14, female",7\n',
        "country,sex,age,2020\nKEN,male,5,3000500\nKEN,female,5,2000000\n",
    ],
)
def test_population(read, text):
    table = read("population", text).table.set_index(["country", "year", "age", "sex"])
    expected = {("KEN", 2020, 5, "female"): 2e6, ("KEN", 2020, 5, "male"): 3000500}
    assert table["population"].to_dict() == pytest.approx(expected)


def test_totals_are_no_population_by_age(read):
    with pytest.raises(InputError, match="by sex and five-year age group"):
        read("population", "Country Code,Series Name,2020\nKEN,Population,5e7\n")


def test_pip(read):
    deciles = ".03,.04,.05,.06,.07,.08,.1,.12,.15,.3"
    text = f"""country_code,reporting_year,survey_year,reporting_level,welfare_type,poverty_line,\
mean,{",".join(f"decile{n}" for n in range(1, 11))}
KEN,2015,2015.67,national,consumption,3,4.1,{deciles}
KEN,2015,2015.67,national,consumption,8.3,4.1,{deciles}
KEN,2015,2015.67,rural,consumption,3,3,{deciles}
KEN,2016,,national,consumption,3,4.2,,,,,,,,,,
ARG,2016,2016,urban,income,3,20,{deciles}
"""
    driver = read("distributions", text)
    surveys = driver.table.groupby(["country", "year", "mean"])["share"].sum()
    assert surveys.to_dict() == pytest.approx({("ARG", 2016, 20): 1, ("KEN", 2015.67, 4.1): 1})
    assert "urban surveys stand for all of ARG" in driver.remarks[-1]
    assert "prices of" not in " ".join(driver.remarks)
    earlier = text.replace("consumption,3,", "consumption,2.15,").replace(",8.3,", ",6.85,")
    earlier = earlier.replace("income,3,", "income,2.15,")
    assert "prices of 2017" in " ".join(read("distributions", earlier).remarks)


def test_real_files_as_downloaded(data, real):
    select = {"scenario": "SSP2", "variable": "GDP|PPP [per capita]"}
    reading = DriverSettings(select={"gdp": select}).own_reading()
    table = read_driver("gdp", data / "growth" / "ssp_gdp.csv", reading=reading).table
    kenya = table[table["country"] == "KEN"].set_index("year")["gdp_per_head"]
    assert kenya[2050] / kenya[2035] == pytest.approx(real.economy.growth("KEN", 2035, [2050])[0])
    pip = read_driver("distributions", data / "pip" / "surveys.dta").table
    keys = ["country", "year", "welfare_type", "group"]
    pd.testing.assert_frame_equal(
        *(each.sort_values(keys, ignore_index=True) for each in (pip, real.distributions.table))
    )


def test_countries_need_no_optional_column_and_read_back_whole(read, tmp_path):
    table = read("countries", "country,name,region\nKEN,=Kenya,+East\n").table
    table["income_group"] = pd.array(["Low income"], "string")
    publish_csv(table, tmp_path / "exported.csv")
    pd.testing.assert_frame_equal(read_driver("countries", tmp_path / "exported.csv").table, table)
    with pytest.raises(InputError, match="Did you mean 'gtap_code'"):
        read("countries", "country,name,region,gtap_code\nKEN,Kenya,East,ken\n")
