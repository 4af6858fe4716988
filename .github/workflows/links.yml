name: Links

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency: links

jobs:
  links:
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      contents: write
      issues: write
    steps:
      - uses: actions/checkout@v5
        with:
          ref: main
      - uses: actions/setup-python@v6
        with:
          python-version: "3.14"
          check-latest: true
      # An issue form can give only a label that exists.
      - run: gh label create prices --description "A pasted page of the regulator" --force
        env:
          GH_TOKEN: ${{ github.token }}
      - run: .github/scripts/commit-links
