name: HACS

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  hacs:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      # HACS reads the manifest from GitHub, so links filled in here would not reach it.
      - name: Skip the manifest check until the links are committed
        id: manifest
        run: |
          if ! jq --exit-status .issue_tracker custom_components/greek_electricity/manifest.json; then
            echo "ignore=integration_manifest" >>"$GITHUB_OUTPUT"
            echo "::warning::The manifest has no links yet. The Links workflow commits them."
          fi
      - uses: hacs/action@main
        with:
          category: integration
          ignore: ${{ steps.manifest.outputs.ignore }}
