name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      # The real trials and their reference values are not part of the repository.
      - run: sudo env "PATH=$PATH" "DOTNET_ROOT=$DOTNET_ROOT" CRT_WITHOUT_SHARED=1 .ci/run
