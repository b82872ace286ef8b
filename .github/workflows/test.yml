name: test
on: [push, pull_request]
jobs:
  test:
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - uses: actions/checkout@v4
      - run: tools/test -DTFCI_WERROR=ON
      - run: tools/lint
      - run: tools/sanitize
      - run: tools/emulate
