HAR_FILES = ["basedata.har", "sets.har", "default.prm"]


if CONFIG.open_accounts:

    rule build_open_accounts:
        input:
            sources(PLAN.driver_files("open_accounts")),
            demography=rules.prepare_demography.output.demography,
            economy=rules.prepare_economy.output.indexed,
            lined_up=rules.line_up_distributions.output.lined_up,
            pay_gaps=rules.prepare_pay_gaps.output.pay_gaps,
        output:
            har=expand("open_accounts/{file}", file=HAR_FILES),
            gaps="work/gaps.csv",
        log:
            "logs/build_open_accounts.log",
        priority: 1
        params:
            files=driver_paths("open_accounts")["open_accounts"],
            surveys=COUNTRIES,
            fingerprint=fingerprint("build_open_accounts", PLAN.driver_files("open_accounts")),
        script:
            "../../scripts/build_open_accounts.py"


if CONFIG.accounts:

    rule read_accounts:
        input:
            gtap=(
                rules.build_open_accounts.output.har
                if CONFIG.open_accounts
                else sources(PLAN.gtap)
            ),
            economy=rules.prepare_economy.output.indexed,
        output:
            accounts="work/accounts.pickle",
            land_shares="work/land_shares.pickle",
        log:
            "logs/read_accounts.log",
        priority: 1
        params:
            settings=CONFIG.accounts.model_dump(),
            folder=lambda _: str(
                PLAN.gtap[0].parent if PLAN.gtap else PLAN.results / "open_accounts"
            ),
            base_year=CONFIG.years.base,
            fingerprint=fingerprint("read_accounts", PLAN.gtap),
        script:
            "../../scripts/read_accounts.py"

    rule gather_regions:
        input:
            accounts=rules.read_accounts.output.accounts,
            demography=rules.prepare_demography.output.demography,
            economy=rules.prepare_economy.output.indexed,
            lined_up=rules.line_up_distributions.output.lined_up,
        output:
            paths="work/regions.pickle",
            notes="work/notes/regions.pickle",
        log:
            "logs/gather_regions.log",
        priority: 1
        params:
            fingerprint=fingerprint("gather_regions"),
            last_year=CONFIG.years.reported[-1],
            surveys=COUNTRIES,
        script:
            "../../scripts/gather_regions.py"

    rule reconcile_accounts:
        input:
            accounts=rules.read_accounts.output.accounts,
            paths=rules.gather_regions.output.paths,
            demography=rules.prepare_demography.output.demography,
            economy=rules.prepare_economy.output.indexed,
            fallbacks=FALLBACKS,
            totals=expand(rules.impute_factor_incomes.output.totals, country=COUNTRIES),
        output:
            accounts="work/reconciled.pickle",
            changes="work/reconciliation.csv",
            har=expand("reconciled/{file}", file=HAR_FILES),
            notes="work/notes/reconciliation.pickle",
        log:
            "logs/reconcile_accounts.log",
        params:
            fingerprint=fingerprint("reconcile_accounts"),
            wanted={country: survey.reconcile for country, survey in CONFIG.surveys.items()},
        script:
            "../../scripts/reconcile_accounts.py"
