#!/usr/bin/env bash
# Installs whatever the tests lack, builds, and runs them. Arguments go to mocha.
set -euo pipefail
cd "$(dirname "$0")/.."

missing=()
if command -v dpkg-query >/dev/null; then
  while read -r package; do
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
  done <scripts/debian-packages.txt
else
  echo "This is not Debian: install the equivalents of scripts/debian-packages.txt yourself." >&2
fi

bash scripts/setup.sh &
setup=$!

if [ ${#missing[@]} -gt 0 ]; then
  if [ "$(id -u)" = 0 ]; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
  else
    echo "Some suites will be skipped. To run them: sudo apt-get install ${missing[*]}" >&2
  fi
fi

wait "$setup"
npx mocha --parallel --jobs 2 'test/**/*.test.js' "$@"
