site_name: OpenGIDD
use_directory_urls: false # so that the folder can be read without a server
exclude_docs: "*.py\n__pycache__"
hooks: [docs/hooks.py]
validation: {anchors: warn, omitted_files: warn, unrecognized_links: warn}

theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [workflow]
          options: {show_root_heading: true, show_root_full_path: false, show_source: false}

markdown_extensions:
  - pymdownx.arithmatex: {generic: true}
  - pymdownx.superfences:
      custom_fences:
        - {name: mermaid, class: mermaid, format: !!python/name:pymdownx.superfences.fence_code_format ""}

nav:
  - Start: [index.md, tutorial.md, glossary.md]
  - Ask: [scenarios.md, policies.md, climate.md, country.md]
  - Read the answer: [results.md, cube.md, uncertainty.md]
  - Inputs: [world.md, surveys.md, gtap.md, data.md, files.md]
  - Run: [configuration.md, clusters.md]
  - Methods: [methods.md, model.md, demand.md, strata.md, two_sector.md, validation.md, replication.md]
  - Reference: [reference.md, python.md]
  - Contribute: [contributing.md, architecture.md]
