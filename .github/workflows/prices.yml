name: Price file

on:
  push:
    branches: [main]
    paths: ["custom_components/greek_electricity/catalogue/data/**"]
  workflow_dispatch:

permissions:
  contents: read

concurrency: prices

jobs:
  publish:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.14"
          check-latest: true
      - run: scripts/test tests/catalogue
      - run: scripts/price-file --output "$RUNNER_TEMP/prices"
      # A branch, so that each edition stays in its history and the files of older formats remain.
      - name: Commit it to the prices branch
        run: |
          git config user.name "$GITHUB_ACTOR"
          git config user.email "$GITHUB_ACTOR_ID+$GITHUB_ACTOR@users.noreply.github.com"
          if git fetch origin prices:prices; then git switch prices; else git switch --orphan prices; fi
          cp "$RUNNER_TEMP"/prices/*.json .
          git add prices-v*.json
          git commit --message "Prices of $GITHUB_SHA"
          git push origin prices
