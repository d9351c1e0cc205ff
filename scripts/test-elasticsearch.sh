#!/usr/bin/env bash
# Runs the search tests on Elasticsearch instead of OpenSearch.
set -euo pipefail
cd "$(dirname "$0")/.."

node scripts/setup.js
bash scripts/install-services.sh elasticsearch
SKYSAFE_TEST_SEARCH_SERVER=elasticsearch node_modules/.bin/vitest run --project services "$@" opensearch
