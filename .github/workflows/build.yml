name: Desktop builds

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        # The Linux build runs on any system whose glibc is as new as the builder's.
        os: [ubuntu-22.04, windows-2022]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python packaging/launch.py test
      - if: runner.os == 'Linux'
        run: xvfb-run -a python packaging/launch.py build
      - if: runner.os == 'Windows'
        run: python packaging/launch.py build
      - uses: actions/upload-artifact@v4
        with:
          name: vpp-desk-${{ runner.os }}
          path: |
            dist/*.tar.gz
            dist/*-setup.exe
          if-no-files-found: error
