name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  test:
    uses: ./.github/workflows/test.yml

  hassfest:
    uses: ./.github/workflows/hassfest.yml

  release:
    needs: [test, hassfest]
    runs-on: ubuntu-latest
    timeout-minutes: 45
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.14"
          check-latest: true
      - run: scripts/release --tag "$GITHUB_REF_NAME"
      - run: scripts/check-install
      - run: gh release create "$GITHUB_REF_NAME" dist/greek_electricity.zip --generate-notes --verify-tag
        env:
          GH_TOKEN: ${{ github.token }}
