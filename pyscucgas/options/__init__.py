"""The options of a run. Nothing heavy is imported here, since `--help` needs them."""
