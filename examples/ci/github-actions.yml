# Save as .github/workflows/conformance.yml, in a repository that has targets/ and depends on psd2-conformance.
name: Conformance

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

# Two runs at once would end each other's consents.
concurrency: conformance

jobs:
  shard:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: npm ci
      - name: Test
        env:
          SHARD: ${{ matrix.shard }}
          SHARDS: ${{ strategy.job-total }}
          SEED: ${{ github.run_number }}
          # One line for each ${NAME} in the target files.
          BANK_API_KEY: ${{ secrets.BANK_API_KEY }}
        # Exit codes 1 and 3 are verdicts, which merge gives again for the whole.
        run: |
          npx --no-install psd2-conformance run targets/ --shard "$SHARD/$SHARDS" --seed "$SEED" \
            --report har --out "shards/$SHARD" || case $? in 1 | 3) ;; *) exit 2 ;; esac
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: shard-${{ matrix.shard }}
          path: shards/${{ matrix.shard }}
          overwrite: true
          retention-days: 3

  merge:
    needs: shard
    # Also after a failed shard: a job that is skipped counts as passed.
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    permissions:
      contents: read
      checks: write
    env:
      HISTORY_KEY: allure-history-${{ github.run_id }}-${{ github.run_attempt }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: npm ci
      - uses: actions/download-artifact@v4
        with:
          pattern: shard-*
          path: shards
      - uses: actions/cache/restore@v4
        with:
          path: reports/*/allure-history.jsonl
          key: ${{ env.HISTORY_KEY }}
          restore-keys: allure-history-
      - name: Merge
        run: npx --no-install psd2-conformance merge shards --out reports
      - uses: actions/cache/save@v4
        if: ${{ !cancelled() }}
        with:
          path: reports/*/allure-history.jsonl
          key: ${{ env.HISTORY_KEY }}
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: reports
          path: reports
          overwrite: true
      - uses: mikepenz/action-junit-report@v5
        if: ${{ !cancelled() }}
        with:
          report_paths: reports/*/junit.xml
