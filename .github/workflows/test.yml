name: test
on: [push, pull_request]
jobs:
  test:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        image: ["debian:12", "debian:13", "ubuntu:24.04"]
    container: ${{ matrix.image }}
    steps:
      - uses: actions/checkout@v4
      - run: tools/demo
      - run: tools/test -DTFCI_WERROR=ON
  # The formatter's and the linters' findings depend on their versions, so one system runs these.
  check:
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - uses: actions/checkout@v4
      - run: tools/lint
      - run: tools/sanitize
      - run: tools/emulate
