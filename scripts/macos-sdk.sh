#!/usr/bin/env bash
# Lays out the C library of macOS as an SDK, and prints its folder.
# Apple's headers and libSystem.tbd come from conda-forge's build of Zig. They stay in the user's cache, and never enter this project.
set -euo pipefail

folder=${XDG_CACHE_HOME:-$HOME/.cache}/hbind/macos-14
if [ ! -d "$folder" ]; then
  if ! command -v micromamba >/dev/null; then
    echo "Apple's headers are fetched with micromamba. Install it, and run this again." >&2
    exit 1
  fi
  mkdir -p "$(dirname "$folder")"
  partial=$(mktemp -d "$folder.XXXXXX")
  trap 'rm -rf "$partial"' EXIT
  cd "$partial"
  micromamba create --yes --quiet --override-channels --channel conda-forge --platform linux-64 --no-deps \
    --prefix "$partial/zig" zig=0.13.0 >&2
  mkdir -p sdk/usr/lib
  cp -r zig/lib/zig/libc/include/any-macos-any sdk/usr/include
  cp zig/lib/zig/libc/darwin/libSystem.tbd sdk/usr/lib
  mv -T sdk "$folder" || [ -d "$folder" ]
fi
echo "$folder"
