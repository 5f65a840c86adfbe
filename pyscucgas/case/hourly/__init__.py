"""Tables with a value for each hour, in the forms that people have them."""

from pyscucgas.case.hourly.headings import has_hours, known_columns
from pyscucgas.case.hourly.tables import HourlyReader

__all__ = ["HourlyReader", "has_hours", "known_columns"]
