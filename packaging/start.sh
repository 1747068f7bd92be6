#!/bin/sh
# Starts the service's gateway with those of its two files that are there.
set -eu
etc=${CONFIGURATION_DIRECTORY:-/etc/yardwatch}

set -- serve
[ ! -e "$etc/yard.toml" ] || set -- "$@" "$etc/yard.toml"
if [ -e "$etc/yardwatch.toml" ]; then
    set -- "$@" --config "$etc/yardwatch.toml"
else
    set -- "$@" --data "${STATE_DIRECTORY:-/var/lib/yardwatch}"
fi
exec yardwatch "$@"
