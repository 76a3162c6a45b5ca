#!/usr/bin/env bash
# Installs a GCC that has C23 from conda-forge, and prints the path of a command that runs it on this system's headers and libraries.
# It is in the user's cache, so that one download serves every checkout.
set -euo pipefail

folder=${XDG_CACHE_HOME:-$HOME/.cache}/hbind/later-gcc

if [ ! -d "$folder" ]; then
  mkdir -p "$(dirname "$folder")"
  partial=$(mktemp -d "$folder.XXXXXX")
  trap 'rm -rf "$partial"' EXIT
  micromamba create --yes --quiet --override-channels --channel conda-forge --no-deps --prefix "$partial/prefix" \
    'gcc_impl_linux-64>=15' 'libgcc-devel_linux-64>=15' >&2
  cat >"$partial/gcc" <<'END'
#!/bin/sh
exec "$(dirname "$0")/prefix/bin/x86_64-conda-linux-gnu-gcc" --sysroot=/ -B/usr/lib/x86_64-linux-gnu \
  -idirafter /usr/include/x86_64-linux-gnu "$@"
END
  chmod +x "$partial/gcc"
  mv -T "$partial" "$folder" || [ -d "$folder" ]
fi
echo "$folder/gcc"
