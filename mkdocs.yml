site_name: The bidding game
strict: true

theme:
  name: material
  font: false  # The pages load nothing from elsewhere.
  features: [navigation.sections, content.code.copy]

markdown_extensions:
  - pymdownx.superfences
  - toc:
      permalink: true

validation:
  omitted_files: warn
  anchors: warn

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: google
            docstring_options: {warn_missing_types: false, returns_multiple_items: false, returns_named_value: false}
            filters: ["!^_"]
            merge_init_into_class: true
            separate_signature: true
            show_root_heading: true
            show_source: false

nav:
  - index.md
  - glossary.md
  - Train:
      - env.md
      - vector.md
      - training.md
      - models.md
      - benchmark.md
      - expert.md
      - results.md
      - speed.md
  - Test a strategy:
      - agents.md
      - robustness.md
      - paper.md
      - proofs.md
  - Teach:
      - lesson.md
      - playing.md
      - homework.md
  - Divide:
      - files.md
      - fairness.md
  - Change the code:
      - architecture.md
      - development.md
  - Reference:
      - reference/bidding_env.md
      - reference/files.md
      - reference/shares.md
      - reference/allocation.md
      - reference/agents.md
      - reference/training.md
