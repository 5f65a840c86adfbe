"""Renews the digests after a change of a shipped model."""

import json

from pyscucgas.formulation.model_files import FINGERPRINTS, read_formulation

FINGERPRINTS.write_text(json.dumps(read_formulation().fingerprints(), indent=1) + "\n", encoding="utf-8")
