#!/bin/sh
# Builds the crt command with its own copy of .NET, as one archive for each platform, and lists their checksums.
#
#   make-archives.sh FOLDER [PLATFORM ...]
#
# The platforms are linux-x64, linux-arm64, win-x64 and osx-arm64; the default is all four.
# It needs the .NET SDK, GNU tar and coreutils, and zip for Windows.
set -eu
known="linux-x64 linux-arm64 win-x64 osx-arm64"
refuse() {
    echo "$1" >&2
    exit 2
}

[ $# -ge 1 ] || refuse "usage: make-archives.sh FOLDER [PLATFORM ...]"
folder=$1
shift
platforms=${*:-$known}
for platform in $platforms; do
    case " $known " in
        *" $platform "*) ;;
        *) refuse "There is no platform '$platform'. Choose from: $known." ;;
    esac
    [ "$platform" != win-x64 ] || command -v zip > /dev/null || refuse "The archive for Windows needs zip. Install it."
done

mkdir -p -- "$folder"
folder=$(CDPATH= cd -- "$folder" && pwd)
cd "$(dirname "$0")/.."
version=$(dotnet msbuild cli -getProperty:Version)
staging=$(mktemp -d)
trap 'rm -rf "$staging"' EXIT
trap 'exit 130' INT TERM

for platform in $platforms; do
    name=crt-$version-$platform
    dotnet publish cli --runtime "$platform" --self-contained -p:PublishReadyToRun=true \
        --output "$staging/$name" --verbosity quiet
    rm -f "$staging/$name"/*.xml
    cp --parents LICENSE examples/*.csv "$staging/$name"
    if [ "$platform" = win-x64 ]; then
        archive=$name.zip
        (cd "$staging" && zip -q -r "$archive" "$name")
    else
        archive=$name.tar.gz
        tar -C "$staging" --owner=0 --group=0 -czf "$staging/$archive" "$name"
    fi
    mv "$staging/$archive" "$folder"
    echo "$folder/$archive"
done

cd "$folder"
sha256sum "crt-$version"-* > SHA256SUMS
