#!/bin/sh
# Compares Core with Saxon-HE on generated queries: saxon.sh XQOPT [OPTIONS OF xqopt fuzz...]
set -eu
if [ $# -lt 1 ]; then
  echo "usage: $0 XQOPT [OPTIONS OF xqopt fuzz...]" >&2
  exit 2
fi
xqopt=$1
shift
jar=${SAXON_JAR:-/usr/share/java/Saxon-HE.jar}
if [ ! -f "$jar" ] || ! command -v javac >/dev/null; then
  echo "skipped: this needs default-jdk-headless, and libsaxonhe-java or SAXON_JAR" >&2
  exit 77
fi
pairs=$(mktemp)
trap 'rm -f "$pairs"' EXIT
"$xqopt" fuzz -a core --export "$pairs" "$@"
java -XX:TieredStopAtLevel=1 -cp "$jar" "$(dirname "$0")/Oracle.java" "$pairs"
