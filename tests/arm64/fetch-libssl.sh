#!/bin/sh
# Unpacks Debian's OpenSSL for Arm64, from which .NET takes SHA-256, for the tests that run under QEMU. Run it as root.
# There is no cross package of it. The Arm64 index is read into a folder of our own, so the machine's apt stays as it is.
set -eu
target=/usr/local/lib/aarch64-linux-gnu
[ ! -e "$target/libssl.so.3" ] || exit 0
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir -p lists/partial
set -- -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Dir::State::Lists="$work/lists" \
    -o Dir::State::Status=/dev/null -o Dir::Cache="$work" -o APT::Sandbox::User=root
apt-get "$@" update
apt-get "$@" download libssl3
dpkg-deb --extract libssl3_*_arm64.deb .
mkdir -p "$target"
cp usr/lib/aarch64-linux-gnu/libcrypto.so.3 usr/lib/aarch64-linux-gnu/libssl.so.3 "$target"
