#!/bin/sh
# Runs a command in a network namespace of its own, so that nothing it sends leaves this machine.
# WebRTC ignores loopback, so the namespace gets a plant network: a veth pair with both ends inside.
set -eu
PATH=$PATH:/usr/sbin:/sbin

if [ -z "${YARDWATCH_ISOLATED:-}" ]; then
    export YARDWATCH_ISOLATED=1
    [ "$(id -u)" = 0 ] && exec unshare --net "$0" "$@"
    exec unshare --net --map-root-user "$0" "$@"
fi

ip link set lo up
ip link add plant type veth peer name plant-end
ip link set plant up
ip link set plant-end up
ip address add 192.0.2.1/24 dev plant
ip route add default dev plant
exec "$@"
