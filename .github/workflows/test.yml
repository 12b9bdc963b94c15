name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - name: Install the oldest Rust that Cargo.toml allows
        run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - name: Install the sources of the locales that the corpus builds
        if: runner.os == 'Linux'
        run: sudo apt-get update -qq && sudo apt-get install -qq -y locales
      - run: cargo test --locked --no-fail-fast
      - run: cargo test --locked --no-fail-fast -p exact-sed-conformance

  windows:
    runs-on: windows-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - name: Install the oldest Rust that Cargo.toml allows
        run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - run: cargo test --locked -p exact-sed --test windows
