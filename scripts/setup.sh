#!/usr/bin/env bash
# Installs the npm dependencies if they are missing or stale, and builds.
set -euo pipefail
cd "$(dirname "$0")/.."

if [ ! node_modules/.package-lock.json -nt package-lock.json ]; then
  npm ci --ignore-scripts --loglevel error >&2
fi
npm run --silent build >&2
