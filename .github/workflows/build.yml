name: Stand-alone builds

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
        include:
          - { system: windows-latest, folder: koefude, program: koefude.exe }
          - { system: macos-latest, folder: Koefude.app, program: Contents/MacOS/koefude }
          - { system: ubuntu-22.04, folder: koefude, program: koefude } # a build needs a glibc as new as its maker's
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install Linux's libraries
        if: runner.os == 'Linux'
        working-directory: packaging
        run: sudo python3 -B -c 'import system_packages as s; s.provide(s.missing_packages(testing=False))'
      - name: Build
        run: python packaging/start.py build
      - name: Enrol and dictate with it
        env:
          KOEFUDE: dist/${{ matrix.folder }}/${{ matrix.program }}
          KOEFUDE_HOME: ${{ runner.temp }}/home
        run: |
          demo=resources/koefude_resources/demo
          "$KOEFUDE" enroll demo.koefude $demo/takes
          "$KOEFUDE" dictate --voice demo.koefude $demo/dictation.flac | tee dictated.txt
          grep -q 声 dictated.txt
      - name: Pack # an artifact would lose links and the right to execute
        run: tar -czf koefude-${{ runner.os }}.tar.gz -C dist ${{ matrix.folder }}
      - uses: actions/upload-artifact@v4
        with:
          name: koefude-${{ runner.os }}
          path: koefude-${{ runner.os }}.tar.gz
