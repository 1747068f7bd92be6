#!/usr/bin/env bash
# Builds target/yardwatch_VERSION_ARCH.deb. Given the path of a binary, packs that one instead of
# making a release build.
set -euo pipefail
binary=${1:+$(realpath "$1")}
cd "$(dirname "$0")/.."
source .ci/setup.sh
target=${CARGO_TARGET_DIR:-target}

install_packages dpkg-dev
if [ -z "$binary" ]; then
    set_up_build
    cargo build --locked --release
    binary=$target/release/yardwatch
fi

umask 022
work=$(mktemp --directory)
trap 'rm -r "$work"' EXIT
root=$work/debian/yardwatch
share=$root/usr/share
doc=$share/doc/yardwatch

install -D --strip "$binary" "$root/usr/bin/yardwatch"
install -D packaging/start.sh "$root/usr/lib/yardwatch/start"
install -D -m 644 packaging/*.service -t "$root/lib/systemd/system"
install -D -m 640 packaging/yardwatch.toml -t "$root/etc/yardwatch"
install -D packaging/{postinst,prerm,postrm} -t "$root/DEBIAN"
echo /etc/yardwatch/yardwatch.toml >"$root/DEBIAN/conffiles"

mkdir -p "$doc" "$share"/{man/man1,bash-completion/completions,zsh/vendor-completions,fish/vendor_completions.d}
cp -r README.md docs examples packaging/cluster "$doc"
cat - LICENSE-MIT >"$doc/copyright" <<'END'
yardwatch may be used under the Apache License 2.0 (/usr/share/common-licenses/Apache-2.0) or, at
your option, under the following.

END
"$binary" completions bash >"$share/bash-completion/completions/yardwatch"
"$binary" completions zsh >"$share/zsh/vendor-completions/_yardwatch"
"$binary" completions fish >"$share/fish/vendor_completions.d/yardwatch.fish"
"$binary" manual "$share/man/man1"
gzip -9 --no-name "$share"/man/man1/*

# dpkg-shlibdeps insists on a source package's control file, though it needs nothing from it.
touch "$work/debian/control"
libraries=$(cd "$work" && dpkg-shlibdeps -O "$root/usr/bin/yardwatch")
cat >"$root/DEBIAN/control" <<END
Package: yardwatch
Version: $("$binary" --version | cut -d' ' -f2)
Architecture: $(dpkg --print-architecture)
Maintainer: The yardwatch contributors
Installed-Size: $(du --summarize --block-size=1K "$root" | cut -f1)
Depends: ${libraries#*=}, passwd, init-system-helpers
Recommends: ca-certificates, tzdata
Suggests: nats-server, keepalived, curl
Section: misc
Priority: optional
Description: collision warning for works railways
 Warns locomotive drivers from GNSS fixes sent over MQTT, guides them to an
 exact stop, runs level crossings and plans transfers. It advises, and has no
 safety certification.
END
(cd "$root" && find usr lib -type f -exec md5sum {} + >DEBIAN/md5sums)

mkdir -p "$target"
dpkg-deb --root-owner-group -Zgzip --build "$root" "$target"
