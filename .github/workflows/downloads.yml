# Attaches the page and the one tarball to a release.
name: Downloads

on:
  release:
    types: [published]

permissions:
  contents: write

env:
  TURBO_TELEMETRY_DISABLED: 1

jobs:
  attach:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - run: npx --yes pnpm@12.30.1 pack --out ctrkit.tgz
      - run: node packages/makerom/bin/makerom.cjs page -o ctrkit.html
      - run: gh release upload "$TAG" ctrkit.tgz ctrkit.html --clobber
        env:
          TAG: ${{ github.event.release.tag_name }}
          GH_TOKEN: ${{ secrets.GITHUB_TOKEN }}
