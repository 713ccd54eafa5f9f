# Builds the release archives, and keeps them as the run's artifacts. This workflow has not been run yet.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  programs:
    strategy:
      fail-fast: false
      matrix:
        include:
          # Built on Debian 12 the programs need glibc 2.35. Built on the runner, they could need its newer one.
          - { os: ubuntu-latest, container: "rust:1-bookworm" }
          - { os: ubuntu-24.04-arm, container: "rust:1-bookworm" }
          - { os: macos-latest }
          - { os: windows-latest }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - run: rustup update --no-self-update stable && rustup default stable
      - run: cargo build --locked --release
      - run: .ci/package target/release target/dist
      - uses: actions/upload-artifact@v7
        with:
          name: hufz-${{ matrix.os }}
          path: target/dist/*.tar.gz
          if-no-files-found: error

  wheels:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: rustup update --no-self-update stable && rustup default stable
      - run: .ci/notices python/Cargo.toml python/src/hufz/notices
      # On Linux it builds in a container with glibc 2.28.
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --manifest-path python/Cargo.toml --out target/dist
          manylinux: "2_28"
      - run: python -m pip install target/dist/*.whl --requirement python/requirements-dev.txt
      - run: env -u CI python -m pytest python
      - uses: actions/upload-artifact@v7
        with:
          name: wheel-${{ matrix.os }}
          path: target/dist/*.whl
          if-no-files-found: error
