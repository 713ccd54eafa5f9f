# The README's test command on each system. This workflow has not been run yet.
name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, windows-latest]
        # Only an optimised build has the specialised vector loops, and is fast enough for every case of the sweeps.
        profile: [dev, release]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v7
      - run: rustup update --no-self-update stable && rustup default stable
      # With CI set, the tests demand root and every partner program, as .ci/run provides them.
      - run: env -u CI cargo test --locked --profile ${{ matrix.profile }}
        env:
          HUFZ_SWEEP: ${{ matrix.profile == 'release' && 'full' || 'sample' }}

  python:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.x"
      - run: rustup update --no-self-update stable && rustup default stable
      - run: cargo install --locked --debug --path .
      - run: python -m pip install ./python --requirement python/requirements-dev.txt
      - run: python -m pytest python
