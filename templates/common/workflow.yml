# Holds the design to its FMEA at every push. The runner must be able to install the `flatsat` that
# package.json names: if that is a path on your computer, put a git URL or a tarball in its place.
name: flatsat
on: [push, pull_request]
permissions:
  contents: read
jobs:
  verify:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm install
      - run: npm run check
      - run: npm test
      - run: npm run verify
      - run: npm run campaign
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: reports
          path: |
            verify.html
            campaign-results
