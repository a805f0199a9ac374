name: Test and build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash

jobs:
  run:
    name: ${{ matrix.task }} on ${{ matrix.os }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        task: [test, build]
        # An application runs on the Linux that built it and on later ones, so this is an old one.
        os: [ubuntu-22.04, windows-latest, macos-latest]
        include:
          - task: lint
            os: ubuntu-22.04
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - name: Install the system libraries that gmcal finds missing
        if: runner.os == 'Linux' && matrix.task != 'lint'
        run: sudo "$(command -v python)" -B -c "import run; run.provide_system_libraries(tests=True)"
      - run: python run.py ${{ matrix.task }}
      - if: matrix.task == 'test'
        run: python run.py test -m thorough
      - if: matrix.task == 'build'
        uses: actions/upload-artifact@v4
        with:
          name: gmcal-${{ runner.os }}
          path: |
            dist/gmcal-*
            dist/window.png
          if-no-files-found: error
