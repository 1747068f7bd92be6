# shellcheck shell=bash
# Installs what is missing, and nothing else. The scripts source this from the top of the repository.

RUST_VERSION=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
NODE_VERSION=20
WASM=wasm32-unknown-unknown
# Tools that are not installed for the whole machine go here.
TOOLS=${XDG_CACHE_HOME:-$HOME/.cache}/yardwatch

PATH=$TOOLS/node/bin:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin:/usr/sbin:/sbin

say() { printf '\n==> %s\n' "$*" >&2; }
fail() { printf 'error: %s\n' "$*" >&2 && exit 1; }
has() { command -v "$1" >/dev/null; }
is_at_least() { printf '%s\n' "$2" "$1" | sort --version-sort --check=silent; }
is_installed() { [ "$(dpkg-query --show --showformat='${db:Status-Status}' "$1" 2>/dev/null)" = installed ]; }
can_be_root() { [ "$(id -u)" = 0 ] || { has sudo && { sudo -n true 2>/dev/null || { [ -t 0 ] && sudo -v; }; }; }; }
as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo --preserve-env=DEBIAN_FRONTEND "$@"; fi; }

install_packages() {
    local package missing=()
    for package; do is_installed "$package" || missing+=("$package"); done
    [ ${#missing[@]} -gt 0 ] || return 0
    has apt-get || fail "this is not Debian; install what it calls: ${missing[*]}"
    can_be_root || fail "have an administrator run: apt-get install ${missing[*]}"
    say "Installing ${missing[*]}"
    as_root apt-get update --quiet
    DEBIAN_FRONTEND=noninteractive as_root apt-get install --quiet --yes --no-remove \
        --no-install-recommends -o DPkg::Lock::Timeout=300 "${missing[@]}"
}

# Without root, a program can still run from its package unpacked in the home folder.
unpack_packages() {
    say "No root, so unpacking $* in $TOOLS"
    mkdir -p "$TOOLS"/apt/{lists,archives}/partial
    local deb apt=(apt-get --quiet -o "Dir::State::Lists=$TOOLS/apt/lists" -o "Dir::Cache=$TOOLS/apt" -o Debug::NoLocking=1)
    "${apt[@]}" update
    "${apt[@]}" install --yes --download-only --no-install-recommends "$@"
    for deb in "$TOOLS"/apt/archives/*.deb; do dpkg-deb --extract "$deb" "$TOOLS/root"; done
    rm -r "$TOOLS/apt"
    use_unpacked
}

use_unpacked() {
    local root=$TOOLS/root machine
    [ -d "$root" ] || return 0
    machine=$(uname -m)-linux-gnu
    # Chromium's launcher in bin looks for the real program in /usr, so the real one comes first.
    PATH=$PATH:$root/usr/lib/chromium:$root/usr/bin:$root/usr/sbin:$root/bin:$root/sbin
    export LD_LIBRARY_PATH=${LD_LIBRARY_PATH:+$LD_LIBRARY_PATH:}$root/usr/lib/$machine:$root/lib/$machine:$root/usr/lib/$machine/pulseaudio
    export XDG_DATA_DIRS=${XDG_DATA_DIRS:-/usr/share}:$root/usr/share
}

# Takes pairs such as `certutil:libnss3-tools`, and gets the package of each program that is missing.
need_programs() {
    local pair packages=()
    for pair; do has "${pair%%:*}" || packages+=("${pair#*:}"); done
    [ ${#packages[@]} -gt 0 ] || return 0
    if has apt-get && ! can_be_root; then unpack_packages "${packages[@]}"; else install_packages "${packages[@]}"; fi
}

has_rust() { has cargo && is_at_least "$(rustc --version 2>/dev/null | cut -d' ' -f2)" "$RUST_VERSION"; }
has_wasm_target() { [ -d "$(rustc --print target-libdir --target $WASM)" ]; }

rust_from_rustup() {
    say "Getting Rust $RUST_VERSION with rustup"
    if ! has rustup; then
        curl --proto =https --connect-timeout 20 -sSf https://sh.rustup.rs |
            sh -s -- -y --no-modify-path --default-toolchain none || return
    fi
    rustup run "$RUST_VERSION" true 2>/dev/null ||
        rustup toolchain install "$RUST_VERSION" --profile minimal --no-self-update || return
    export RUSTUP_TOOLCHAIN=$RUST_VERSION
    PATH=$(dirname "$(command -v rustup)"):$PATH
}

# Debian has no wasm32 standard library for this compiler, so gateway/build.rs builds one from source.
rust_from_debian() {
    say "rustup cannot supply Rust for wasm here, so using Debian's"
    install_packages rustc-web cargo-web rust-web-src lld-22
    has_rust || PATH=/usr/bin:$PATH
    has_rust || fail "Debian's rustc-web is older than $RUST_VERSION; install Rust from https://rustup.rs"
}

set_up_build() {
    use_unpacked
    has cc || install_packages build-essential
    if ! has_rust; then
        has curl || install_packages curl ca-certificates
        rust_from_rustup || true
    fi
    if ! has_rust || ! { has_wasm_target || { has rustup && rustup target add $WASM; }; }; then
        rust_from_debian
    fi
}

# Playwright needs a later Node.js than Debian 12's, and the npm registry has one as a package.
set_up_node() {
    has npm || install_packages npm
    is_at_least "$(node --version | tr -d v)" $NODE_VERSION && return
    local package
    package=node-linux-$(node --print process.arch)
    say "Getting Node.js $NODE_VERSION"
    npm install --prefix "$TOOLS/npm" --no-audit --no-fund "$package@$NODE_VERSION"
    ln -sfn "$TOOLS/npm/node_modules/$package" "$TOOLS/node"
    hash -r
}

set_up_tests() {
    set_up_build
    need_programs chromium:chromium mosquitto:mosquitto mosquitto_pub:mosquitto-clients \
        ip:iproute2 certutil:libnss3-tools faketime:faketime nats-server:nats-server \
        keepalived:keepalived curl:curl
    set_up_node
    if ! [ e2e/node_modules/.package-lock.json -nt e2e/package-lock.json ]; then
        npm ci --prefix e2e --no-audit --no-fund
    fi
}

set_up_lints() {
    if ! { cargo fmt --version && cargo clippy --version; } >/dev/null 2>&1; then
        { has rustup && rustup component add rustfmt clippy; } || install_packages rustfmt-web rust-web-clippy
    fi
    has_wasm_target || install_packages rust-web-clippy
    need_programs shellcheck:shellcheck
}

# Runs a cargo command on the app, with the toolchain and the folder that gateway/build.rs uses.
cargo_for_app() {
    local app=("$1" --package yardwatch-app --target "$WASM" --target-dir "${CARGO_TARGET_DIR:-target}/app")
    if has_wasm_target; then
        cargo "${app[@]}" "${@:2}"
    else
        PATH=/usr/bin:$PATH RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 \
            CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=/usr/bin/wasm-ld-22 \
            /usr/bin/cargo "${app[@]}" -Zbuild-std=std,panic_abort "${@:2}"
    fi
}
