name: Pasted page

on:
  issues:
    types: [opened, edited]

permissions:
  contents: read

concurrency: page-${{ github.event.issue.number }}

jobs:
  propose:
    if: github.event.issue.state == 'open' && contains(github.event.issue.labels.*.name, 'prices')
    runs-on: ubuntu-latest
    timeout-minutes: 20
    permissions:
      contents: write
      issues: write
      pull-requests: write
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.14"
          check-latest: true
      # Anyone can write the issue. Only Python reads its text, from the event's file.
      - run: .github/scripts/propose-page
        env:
          GH_TOKEN: ${{ github.token }}
          ISSUE: ${{ github.event.issue.number }}
