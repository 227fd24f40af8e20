name: Release
on:
  push:
    tags: ["v*"]
permissions:
  contents: read
jobs:
  # The archives are built, and the one for x64 Linux is tried, on a system as old as many clusters have: glibc 2.28.
  build:
    runs-on: ubuntu-24.04
    container: almalinux:8
    timeout-minutes: 20
    steps:
      - run: dnf install --assumeyes findutils git gzip libicu tar zip
      - uses: actions/checkout@v7
      - uses: actions/setup-dotnet@v6
        with:
          global-json-file: global.json
      - name: Check that the tag is the version
        run: test "$GITHUB_REF_NAME" = "v$(dotnet msbuild cli -getProperty:Version)"
      - run: cli/make-archives.sh artifacts/archives
      - uses: actions/upload-artifact@v7
        with:
          name: archives
          path: artifacts/archives
          if-no-files-found: error

  # Nothing is released unless each archive analyzes and draws the example on its own platform.
  try:
    needs: build
    strategy:
      matrix:
        include:
          - { runner: ubuntu-24.04, platform: linux-x64, unpack: tar -xzf }
          - { runner: ubuntu-24.04, container: "almalinux:8", platform: linux-x64, unpack: tar -xzf }
          - { runner: ubuntu-24.04-arm, platform: linux-arm64, unpack: tar -xzf }
          - { runner: windows-latest, platform: win-x64, unpack: 7z x }
          - { runner: macos-latest, platform: osx-arm64, unpack: tar -xzf }
    runs-on: ${{ matrix.runner }}
    container: ${{ matrix.container }}
    timeout-minutes: 10
    steps:
      - uses: actions/download-artifact@v8
        with:
          name: archives
      - shell: bash
        run: |
          ${{ matrix.unpack }} crt-*-${{ matrix.platform }}.*
          cd crt-*-${{ matrix.platform }}
          ./crt analyze examples/simulated-trial.csv --cluster school --treatment arm --outcome score \
              --covariates baseline,region --variance cr2 --plot plot.png > results.txt
          grep -F '(-0.25, 4.06)' results.txt

  attach:
    needs: try
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      GH_REPO: ${{ github.repository }}
    steps:
      - uses: actions/download-artifact@v8
        with:
          name: archives
      - run: |
          gh release view "$GITHUB_REF_NAME" || gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes
          gh release upload "$GITHUB_REF_NAME" crt-* SHA256SUMS --clobber
