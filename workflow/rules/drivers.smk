READING = CONFIG.drivers.reading.model_dump()


rule prepare_demography:
    input:
        sources(PLAN.driver_files("population", "education")),
    output:
        demography="work/demography.pickle",
        notes="work/notes/demography.pickle",
        population="drivers/population.csv",
        education="drivers/education.csv",
    log:
        "logs/prepare_demography.log",
    priority: 1
    params:
        files=driver_paths("population", "education"),
        reading=READING,
        base_year=CONFIG.years.base,
        fingerprint=fingerprint("prepare_demography", PLAN.driver_files("population", "education")),
    script:
        "../../scripts/prepare_demography.py"


rule prepare_economy:
    input:
        sources(PLAN.driver_files("countries", "gdp", "economy")),
    output:
        indexed="work/economy.pickle",
        countries="drivers/countries.csv",
        gdp="drivers/gdp.csv",
        economy="drivers/economy.csv",
        groups="work/groups.pickle",
        notes="work/notes/economy.pickle",
    log:
        "logs/prepare_economy.log",
    priority: 1
    params:
        files=driver_paths("countries", "gdp", "economy"),
        reading=READING,
        base_year=CONFIG.years.base,
        ssp=CONFIG.drivers.ssp,
        fingerprint=fingerprint("prepare_economy", PLAN.driver_files("countries", "gdp", "economy")),
    script:
        "../../scripts/prepare_economy.py"


rule line_up_distributions:
    input:
        sources(PLAN.driver_files("distributions")),
        economy=rules.prepare_economy.output.indexed,
    output:
        lined_up="work/lined_up.pickle",
        distributions="drivers/distributions.csv",
        notes="work/notes/distributions.pickle",
    log:
        "logs/line_up_distributions.log",
    priority: 1
    params:
        files=driver_paths("distributions"),
        reading=READING,
        base_year=CONFIG.years.base,
        hindsight=CONFIG.backcast is None,
        pass_through=CONFIG.microsimulation.base_year_pass_through.model_dump(),
        fingerprint=fingerprint("line_up_distributions", PLAN.driver_files("distributions")),
    script:
        "../../scripts/line_up_distributions.py"


if CONFIG.reads("pay_gaps"):

    rule prepare_pay_gaps:
        input:
            sources(PLAN.driver_files("countries", "pay_gaps")),
        output:
            pay_gaps="drivers/pay_gaps.csv",
            notes="work/notes/pay_gaps.pickle",
        log:
            "logs/prepare_pay_gaps.log",
        priority: 1
        params:
            files=driver_paths("countries", "pay_gaps"),
            reading=READING,
            base_year=CONFIG.years.base,
            fingerprint=fingerprint("prepare_pay_gaps", PLAN.driver_files("countries", "pay_gaps")),
        script:
            "../../scripts/prepare_pay_gaps.py"
