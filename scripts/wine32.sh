#!/usr/bin/env bash
# Unpacks Debian's 32-bit Wine into the user's cache, and prints the folder. The system's list of architectures stays as it
# is. It needs only the loader for 32-bit programs, whose path is fixed.
set -euo pipefail

folder=${XDG_CACHE_HOME:-$HOME/.cache}/hbind/wine32

if [ ! -e /lib/ld-linux.so.2 ]; then
  if [ "$(id -u)" != 0 ]; then
    echo "32-bit programs can't start here. Run: sudo apt-get install libc6-i386" >&2
    exit 1
  fi
  apt-get update -qq >&2
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends libc6-i386 >&2
fi

if [ ! -d "$folder" ]; then
  mkdir -p "$(dirname "$folder")"
  work=$(mktemp -d "$folder.XXXXXX")
  trap 'rm -rf "$work"' EXIT
  mkdir -p "$work/lists/partial" "$work/archives/partial"
  touch "$work/status"
  apt=(apt-get -qq -o APT::Architecture=i386 -o APT::Architectures=i386 -o Dir::Cache="$work"
    -o Dir::State::lists="$work/lists" -o Dir::State::status="$work/status")
  "${apt[@]}" update >&2
  "${apt[@]}" install --download-only --no-install-recommends wine32 >&2
  for package in "$work"/archives/*.deb; do dpkg --extract "$package" "$work/root"; done
  mv -T "$work/root" "$folder"
fi
echo "$folder"
