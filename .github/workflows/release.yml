# While main has changesets, this keeps a pull request that applies them. Once that is merged, it publishes.
name: Release

on:
  push:
    branches: [main]

permissions:
  contents: write
  pull-requests: write

concurrency: release

env:
  TURBO_TELEMETRY_DISABLED: 1

jobs:
  release:
    # Set the repository variable PUBLISH to true once the secret NPM_TOKEN exists.
    if: vars.PUBLISH == 'true'
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with:
          # The changelog names the commit of each changeset.
          fetch-depth: 0
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - run: npx --yes pnpm@12.30.1 test
      - run: npx --yes pnpm@12.30.1 check:install
      - uses: changesets/action@v1
        with:
          version: npx --yes pnpm@12.30.1 changeset version
          publish: npx --yes pnpm@12.30.1 release
          title: Set the versions for the next release
          commit: Set the versions for the next release
        env:
          GITHUB_TOKEN: ${{ secrets.GITHUB_TOKEN }}
          NPM_TOKEN: ${{ secrets.NPM_TOKEN }}
