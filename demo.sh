#!/usr/bin/env bash
# Sets up whatever is missing, builds yardwatch and opens the demo. Arguments go to `yardwatch demo`.
set -euo pipefail
cd "$(dirname "$0")"
source .ci/setup.sh

set_up_build
say "Building; the first time takes some minutes"
exec cargo run --locked -- demo --open "$@"
