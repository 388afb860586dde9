from opengidd.survey.settings import READING_KEYS

FALLBACKS = ["work/fallbacks.pickle"] if CONFIG.may_fall_back else []


rule harmonise_survey:
    input:
        AFTER_CHECKS,
        lambda w: sources(PLAN.surveys[w.country].all),
    output:
        survey="work/surveys/{country}/harmonised.pickle",
        notes="work/notes/survey_{country}.pickle",
    log:
        "logs/harmonise_survey_{country}.log",
    params:
        may_fail=lambda w: w.country in CONFIG.may_fall_back,
        path=lambda w: str(PLAN.surveys[w.country].path),
        tables=lambda w: {name: str(path) for name, path in PLAN.surveys[w.country].tables.items()},
        settings=lambda w: CONFIG.surveys[w.country].model_dump(include=set(READING_KEYS)),
        fingerprint=lambda w: fingerprint("harmonise_survey", PLAN.surveys[w.country].all),
    script:
        "../../scripts/harmonise_survey.py"


rule impute_factor_incomes:
    input:
        survey=rules.harmonise_survey.output.survey,
        land_shares=["work/land_shares.pickle"] if CONFIG.accounts else [],
    output:
        incomes="work/surveys/{country}/incomes.pickle",
        totals="work/surveys/{country}/totals.pickle",
        notes="work/notes/incomes_{country}.pickle",
    log:
        "logs/impute_factor_incomes_{country}.log",
    params:
        fingerprint=fingerprint("impute_factor_incomes"),
        may_fail=lambda w: w.country in CONFIG.may_fall_back,
        farm_rent=lambda w: CONFIG.surveys[w.country].farm_rent,
        exchange_rate=lambda w: CONFIG.surveys[w.country].exchange_rate,
    script:
        "../../scripts/impute_factor_incomes.py"
