"""Redraw the README's chart from a run's report: python -m tests.report.readme_chart RESULTS"""

import sys
from pathlib import Path

from tests.report.browser import chromium

CHART = Path(__file__).resolve().parents[2] / "docs" / "world_distribution.png"

if __name__ == "__main__":
    with chromium() as page:
        page.open(Path(sys.argv[1]) / "report.html", width=740)
        page.run("document.querySelector('#distribution details').remove()")
        CHART.write_bytes(page.picture("#distribution", scale=2, margin=8))
