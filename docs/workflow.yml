# Copy this to .github/workflows/faithful.yml. Set the repository variables FAITHFUL_GIT to where
# you get faithful from and FAITHFUL_REV to a commit, so that all jobs run one version. Put
# your own command after --compiler.
name: faithful
on: [push, pull_request]

jobs:
  test:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [0, 1, 2, 3]
    steps:
      - uses: actions/checkout@v4
      - run: cargo install --locked --git "${{ vars.FAITHFUL_GIT }}" --rev "${{ vars.FAITHFUL_REV }}" faithful
      # Status 1 is a finding, which the merge reports.
      - run: >
          faithful test wren --compiler './wrenc {src}' -n 4000 --seed ${{ github.run_number }}
          --keep-going --shard ${{ matrix.shard }}/4 --out shard || [ $? = 1 ]
      - uses: actions/upload-artifact@v4
        with:
          name: shard-${{ matrix.shard }}
          path: shard

  report:
    needs: test
    if: always()
    runs-on: ubuntu-latest
    steps:
      - run: cargo install --locked --git "${{ vars.FAITHFUL_GIT }}" --rev "${{ vars.FAITHFUL_REV }}" faithful
      - uses: actions/download-artifact@v4
      - run: faithful merge shard-* --strict --out all --junit all/junit.xml --html all/report.html
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: faithful-report
          path: all
