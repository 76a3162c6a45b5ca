#!/usr/bin/env bash
# Unpacks Debian's 32-bit Wine into the user's cache, and prints the folder. The system's own packages and its list of
# architectures stay as they are.
set -euo pipefail

folder=${XDG_CACHE_HOME:-$HOME/.cache}/hbind/wine32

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
