name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-dotnet@v6
        with:
          global-json-file: global.json
      # The real trials and their reference values are not part of the repository. The runner comes with conda.
      - run: sudo env "PATH=$PATH" "DOTNET_ROOT=$DOTNET_ROOT" CRT_WITHOUT_SHARED=1 .ci/run
