"""Renews the digests after a change of a shipped model. With `--release`, records the models as this version's."""

import json
import sys

from pyscucgas import __version__
from pyscucgas.formulation.releases import FINGERPRINTS, RELEASES, fingerprints, record_of, shipped_models

FINGERPRINTS.write_text(json.dumps(fingerprints(shipped_models()), indent=1) + "\n", encoding="utf-8")
if "--release" in sys.argv:
    record = RELEASES / f"{__version__}.json"
    if record.exists():
        sys.exit(f"Release {__version__} is on record already. Raise __version__ first.")
    record.write_text(record_of(shipped_models()), encoding="utf-8")
