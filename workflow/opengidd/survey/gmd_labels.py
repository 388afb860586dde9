"""The value labels of the harmonised layout, in the wordings that the World Bank's files use."""

import re

_NO_SCHOOL = "no (education|schooling)|none"
_PATTERNS: dict[str, dict[int, str]] = {
    "male": {1: "male|yes|true", 0: "female|no|false"},
    "urban": {1: "urban|yes|true", 0: "rural|no|false"},
    "relationharm": {
        1: "(household )?head( of (the )?household)?",
        2: "spouse.*",
        3: "child(ren)?|son.*daughter",
        4: "parents?",
        5: "other relatives?",
        6: "(other and )?non ?relatives?|others?",
    },
    "educat7": {
        1: _NO_SCHOOL,
        2: "primary incomplete",
        3: "primary complete",
        4: "secondary incomplete",
        5: "secondary complete",
        6: "(higher than|post) ?secondary( but)? not university",
        7: "university.*",
    },
    "educat5": {
        1: _NO_SCHOOL,
        2: "primary incomplete",
        3: "primary complete( but secondary incomplete)?",
        4: "secondary complete",
        5: "(some )?tertiary.*",
    },
    "lstatus": {
        1: "employed",
        2: "unemployed",
        3: "(non|not in( the)?|out of( the)?) (lf|labou?r force)|inactive",
    },
    "empstat": {
        1: "(paid )?employee",
        2: "(non ?|un)paid.*",
        3: "employer",
        4: "self ?employed",
        5: "others?( workers.*)?",
    },
    "industrycat10": {
        1: "agricultur.*",
        2: "mining.*",
        3: "manufacturing",
        4: "(public )?utilit.*",
        5: "construction",
        6: "commerce",
        7: "transport.*",
        8: "financ.*",
        9: "(public admin|community).*",
        10: "other.*",
    },
    "industrycat4": {1: "agricultur.*", 2: "industry", 3: "services?", 4: "others?"},
    "occup": {
        1: "managers?|senior officials",
        2: "professionals?",
        3: "technicians?.*",
        4: "cler(k|ical).*",
        5: "service.*",
        6: "skilled agricultur.*",
        7: "craft.*",
        8: "(plant and )?machine operators.*",
        9: "elementary.*",
        10: "armed forces.*",
        99: "other.*",
    },
    "unitwage": {
        1: "daily",
        2: "weekly",
        3: "every two weeks",
        4: "every two months|bimonthly",
        5: "monthly",
        6: "quarterly|trimester",
        7: "every six months|biannual",
        8: "annual(ly)?|yearly",
        9: "hourly",
        10: "others?",
    },
}


def is_labelled(column: str) -> bool:
    return column.removesuffix("_year") in _PATTERNS


def code_of(column: str, label: str) -> int | None:
    """Return the code that a label stands for, whatever its case, punctuation or numbering."""
    words = " ".join(re.findall(r"[^\W\d_]+", label.casefold()))
    patterns = _PATTERNS[column.removesuffix("_year")]
    return next((code for code, form in patterns.items() if re.fullmatch(form, words)), None)
