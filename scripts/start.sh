#!/usr/bin/env bash
# Installs and builds, binds sys/time.h, and prints the time through the bindings.
set -euo pipefail
cd "$(dirname "$0")/.."

bash scripts/setup.sh
npx hbind generate sys/time.h -o dist/example/time.mjs
node --input-type=module <<'JS'
import { gettimeofday, timeval } from './dist/example/time.mjs';

const now = new timeval();
gettimeofday(now, null);
console.log(now, new Date(Number(now.tv_sec) * 1000));
JS
