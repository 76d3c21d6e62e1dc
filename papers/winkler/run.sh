#!/usr/bin/env bash
# Rebuilds the results of Winkler's survey. Usage: run.sh [BANDS]; XQOPT names the program.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
xqopt=${XQOPT:-build/xqopt}
size=${1:-100}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

heading() { printf '\n== %s\n' "$1"; }

# Fails unless every plan gives the result of Core.
compare() { "$xqopt" compare -a nal,tax,tlc --analyze "$@"; }

heading "The running example"
"$xqopt" run -a tlc "$here/example.xq"
echo
compare "$here/example.xq"

# doc() looks beside the query, so the queries go where the generated documents are.
cp "$here"/claims/*.xq "$work"
for document in bands albums; do
  "$xqopt" run --var document=$document --var size="$size" "$here/generate.xq" -o "$work/$document.xml"
done
for claim in path-in-predicate reverse-axis position artificial-roots reuse; do
  heading "$claim, $size bands"
  compare "$work/$claim.xq"
done

for rules in "$here"/faulty/*.rules; do
  heading "As printed: $(basename "$rules")"
  status=0
  "$xqopt" check "$rules" || status=$?
  if [ "$status" -ne 1 ]; then
    echo "run.sh: xqopt check did not refute $rules" >&2
    exit 1
  fi
done
