#!/usr/bin/env bash
# Runs the benchmarks of docs/speed.md on one release build, each beside its baseline: all of them,
# or those that are named. Leave the machine quiet meanwhile.
set -euo pipefail
cd "$(dirname "$0")"
source .ci/setup.sh

ALL=(judging locate latency cluster register memory soak week seek browser camera planning replans)
release=$(realpath --canonicalize-missing "${CARGO_TARGET_DIR:-target}/release")
python=$TOOLS/python/bin/python

# Takes a module's name, and the package that has it.
need_python() {
    if ! [ -x "$TOOLS/python/bin/pip" ]; then
        python3 -c 'import ensurepip' 2>/dev/null || install_packages python3-venv
        python3 -m venv "$TOOLS/python"
    fi
    "$python" -c "import $1" 2>/dev/null || "$python" -m pip install --quiet "$2"
}

set_up() {
    case $1 in
    latency | register | cluster) need_programs mosquitto:mosquitto nats-server:nats-server ;;
    judging | browser) set_up_tests ;;
    camera) need_python cv2 opencv-python-headless ;;
    planning) need_python ortools ortools ;;
    esac
}

run() {
    case $1 in
    judging) judging ;;
    browser) YARDWATCH_BIN=$release/yardwatch npm run bench --prefix e2e ;;
    camera) "$python" core/examples/camera_speed.py ;;
    planning) planning ;;
    *) cargo bench --locked --quiet --bench gateway -- "$1" ;;
    esac
}

judging() {
    local scenes=$release/scenes.json wasm=$release/../app/$WASM/tablet/examples/judging_speed.wasm
    cargo_for_app build --locked --profile tablet --example judging_speed &&
        "$release/examples/judging_speed" "$scenes" &&
        node e2e/tools/judging.js "$wasm" "$scenes"
}

planning() {
    local works=examples/steelworks bench=$release/examples/plan_bench TIMEFORMAT='  %R s'
    echo "The example (target: 1 s), and 160 taps (target: 10 s)"
    time "$release/yardwatch" plan $works/{yard,orders}.toml --json >/dev/null || return
    time "$release/yardwatch" plan $works/{yard,day}.toml --json \
        --taps $works/day-taps.csv --charges $works/day-charges.csv >/dev/null || return
    "$bench" variations && "$bench" replans &&
        "$bench" schedule 0 | "$python" core/examples/plan_cp_sat.py 60
}

[ $# -gt 0 ] || set -- "${ALL[@]}"
for name; do
    [[ " ${ALL[*]} " == *" $name "* ]] || fail "there is no benchmark $name, only: ${ALL[*]}"
done

set_up_build
for name; do set_up "$name"; done
say "Building"
# In one command, so that the core is compiled once and nothing compiles during a measurement.
cargo build --locked --release --bins --examples --bench gateway

failed=()
for name; do
    say "$name"
    run "$name" || failed+=("$name")
done
[ ${#failed[@]} = 0 ] || fail "these did not run to their end: ${failed[*]}"
