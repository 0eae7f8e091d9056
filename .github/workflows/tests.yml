# This workflow has not run yet, so Windows and macOS are still untried.
name: tests

on: [push, pull_request, workflow_dispatch]

permissions:
  contents: read

jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - name: Everything that must pass
        if: runner.os == 'Linux'
        run: bash .ci/run
      - name: The README's test command
        if: runner.os != 'Linux'
        run: python run.py pytest

  kit:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Make the offline kit
        run: python tools/offline_kit.py "../José Núñez/kit"
      - name: Install from it, and run every solved lesson
        run: python "../José Núñez/kit/start.py" solutions ../solved --run
