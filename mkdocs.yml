site_name: pyscucgas
site_description: Security-constrained unit commitment of coupled power and gas networks
use_directory_urls: false  # so that the site also opens from a disk

theme:
  name: material
  font: false  # no web fonts
  features: [content.code.copy, navigation.footer, navigation.sections]
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
    - media: "(prefers-color-scheme: dark)"
      scheme: slate

hooks: [tools/site.py]
extra_css: [assets/site.css]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - index.md
  - Getting started:
      - tutorial.md
      - winter.md
      - notebooks/security.md
      - notebooks/pypsa.md
      - bundled-cases.md
  - Using it:
      - formats.md
      - importing.md
      - cli.md
      - security.md
      - control-room.md
      - ties.md
      - studies.md
      - scenarios.md
      - simulation.md
      - python.md
      - editing.md
  - Model and method:
      - model.md
      - model-power.md
      - model-gas.md
      - model-response.md
      - method.md
      - verification.md
      - engines.md
      - performance.md
  - Reference:
      - reference/inputs.md
      - reference/options.md
      - reference/results.md
      - reference/python.md
      - architecture.md
