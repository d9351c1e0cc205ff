#!/usr/bin/env bash
# Installs the real servers and tools that `npm run test:services` uses, from PyPI, Maven Central and Debian.
# Needs Python 3.11, Java 17 and Maven. A part is installed again only when its pinned list has changed.
#
#   scripts/install-services.sh [part…]     into $SKYSAFE_TEST_SERVICES, or .services
#
# The parts minio (which needs Go), elasticsearch and superset are installed only when they are named.
set -euo pipefail

parts=(python delta s3 airflow kafka opensearch chromium)
on_request=(minio elasticsearch superset)
project=$(cd "$(dirname "$0")/.." && pwd)
pins=$project/tests/services/support/pins
root=${SKYSAFE_TEST_SERVICES:-$project/.services}

fail() {
  echo "install-services: $1" >&2
  exit "${2:-1}"
}

need() {
  command -v "$1" >/dev/null || fail "$1 is not on PATH. Install $2, then run this again."
}

# The lists name every package, so nothing is left to resolve.
install_venv() {
  need python3 "Python 3.11"
  python3 -m venv "$2"
  "$2/bin/pip" install --quiet --no-compile --no-deps --requirement "$1"
}

install_jars() {
  need mvn "Maven and Java 17"
  mvn --batch-mode --quiet --file "$1" org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies \
    -DincludeScope=runtime -DoutputDirectory="$2"
}

install_unzipped() {
  install_jars "$1" "$2"
  need unzip "unzip"
  unzip -q "$2"/*.zip -d "$2"
  rm "$2"/*.zip
  mv "$2"/*/ "$2/home"
}

install_go() {
  need go "Go 1.24 or later"
  GOBIN=$2 CGO_ENABLED=0 go install "$(cat "$1")"
}

install_chromium() {
  if command -v chromium >/dev/null || command -v chromium-browser >/dev/null; then return; fi
  if ! command -v apt-get >/dev/null || [[ $(id -u) != 0 ]]; then
    fail "chromium is not on PATH. Install it with your system's package manager, then run this again."
  fi
  echo "Installing chromium"
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium fonts-dejavu-core >/dev/null
}

# A copy of the list, written last, marks a finished install.
install_pinned() {
  local part=$1 installer=$2 list=$3
  local folder=$root/$part
  if cmp -s "$list" "$folder/.installed"; then return; fi
  echo "Installing $part into $folder"
  rm -rf "$folder"
  "$installer" "$list" "$folder"
  cp "$list" "$folder/.installed"
}

for part in "$@"; do
  [[ " ${parts[*]} ${on_request[*]} " == *" $part "* ]] ||
    fail "there is no part '$part'. Choose from: ${parts[*]} ${on_request[*]}." 2
done

mkdir -p "$root"
root=$(cd "$root" && pwd)
# Checkouts that share the folder take turns.
if command -v flock >/dev/null; then
  exec 9>"$root/.lock"
  flock 9
fi

for part in "${@:-${parts[@]}}"; do
  case $part in
    python | s3 | airflow | superset) install_pinned "$part" install_venv "$pins/$part.txt" ;;
    delta | kafka | opensearch) install_pinned "$part" install_jars "$pins/$part.pom.xml" ;;
    elasticsearch) install_pinned "$part" install_unzipped "$pins/$part.pom.xml" ;;
    minio) install_pinned "$part" install_go "$pins/$part.txt" ;;
    chromium) install_chromium ;;
  esac
done
