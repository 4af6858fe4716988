name: Hassfest

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  hassfest:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.14"
          check-latest: true
      - name: Fill in the manifest's links, if they are not committed yet
        run: scripts/release --write-manifest
      - uses: home-assistant/actions/hassfest@master
