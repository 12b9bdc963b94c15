# A tag such as v0.1.0 makes a draft release, for a person to publish.
name: release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  linux-and-windows:
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - name: Check that the tag is the version in Cargo.toml
        run: grep -x "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml
      - run: .ci/release
      - run: .ci/test-release
      - uses: actions/upload-artifact@v4
        with:
          name: linux-and-windows
          path: target/dist/exact-sed*

  macos:
    runs-on: macos-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - name: Install the oldest Rust that Cargo.toml allows
        run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - run: .ci/release
      - name: Try the archive for this machine
        run: |
          tar -xzf target/dist/*-aarch64-apple-darwin.tar.gz -C "$RUNNER_TEMP" --strip-components 1
          "$RUNNER_TEMP/sed-conformance" --quiet --sed "$RUNNER_TEMP/sed" --profile posix
      - uses: actions/upload-artifact@v4
        with:
          name: macos
          path: target/dist/exact-sed*

  draft:
    needs: [linux-and-windows, macos]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: sha256sum exact-sed* >SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --verify-tag --generate-notes exact-sed* SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
