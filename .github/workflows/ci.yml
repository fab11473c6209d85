name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - run: echo "NODE_24=$(command -v node)" >> "$GITHUB_ENV"
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      # The tests download Debian's builds of nats-server, which these keys have signed.
      - run: sudo apt-get update && sudo apt-get install -y debian-archive-keyring
      # It installs what else it needs, and finds the runner's browser.
      - run: .ci/run
