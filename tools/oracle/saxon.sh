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
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 130' HUP INT TERM
"$xqopt" fuzz -a core --export "$work/pairs" "$@"
javac -J-XX:TieredStopAtLevel=1 -cp "$jar" -d "$work" "$(dirname "$0")"/*.java
java -XX:TieredStopAtLevel=1 -cp "$work:$jar" Oracle "$work/pairs"
