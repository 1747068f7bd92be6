#!/usr/bin/env bash
# Sets up whatever is missing and runs every test: Rust's, then the browser's.
set -euo pipefail
cd "$(dirname "$0")"
source .ci/setup.sh

set_up_tests

with_data=()
if [ -d ../shared/data ]; then
    with_data=(--include-ignored)
else
    say "There is no ../shared/data, so the tests on real maps and logs are skipped"
fi

say "Rust tests"
cargo test --locked --no-fail-fast -- "${with_data[@]}"

say "Browser tests"
npm test --prefix e2e
