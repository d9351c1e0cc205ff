#!/usr/bin/env bash
# Has a real Apache Superset, from PyPI, draw a chart from the file of `skysafe publish --duckdb`.
set -euo pipefail
cd "$(dirname "$0")/.."

node scripts/setup.js
bash scripts/install-services.sh superset chromium
node_modules/.bin/vitest run --project superset "$@"
