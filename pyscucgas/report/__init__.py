"""Pages that work offline: a result's report, and a sweep's chart."""

from pyscucgas.report.result_page import write_report, write_result_page
from pyscucgas.report.sweep_page import write_sweep_page

__all__ = ["write_report", "write_result_page", "write_sweep_page"]
