#!/usr/bin/env bash
# Runs the S3 tests on MinIO instead of SeaweedFS. The first run builds MinIO from its source, which needs Go.
set -euo pipefail
cd "$(dirname "$0")/.."

node scripts/setup.js
bash scripts/install-services.sh python minio
SKYSAFE_TEST_S3_SERVER=minio node_modules/.bin/vitest run --project services "$@" s3-store end-to-end
