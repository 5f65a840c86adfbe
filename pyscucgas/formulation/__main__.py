"""Records the models as shipped, after a change of them. With `--release`, also as this version's for good."""

import sys

from pyscucgas import __version__
from pyscucgas.formulation.folders import shipped_models
from pyscucgas.formulation.releases import RELEASES, SHIPPED_RECORD, record_of

SHIPPED_RECORD.write_text(record_of(shipped_models()), encoding="utf-8")
if "--release" in sys.argv:
    record = RELEASES / f"{__version__}.json"
    if record.exists():
        sys.exit(f"Release {__version__} is on record already. Raise __version__ first.")
    record.write_text(record_of(shipped_models()), encoding="utf-8")
