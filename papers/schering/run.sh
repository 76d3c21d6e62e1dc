#!/usr/bin/env bash
# Takes the example from XQuery through BSA and back. XQOPT names the program.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
xqopt=${XQOPT:-build/xqopt}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

section() { printf '\n== %s\n' "$1"; }

# Runs a command whose verdict must be negative.
refuted() {
  local status=0
  "$@" || status=$?
  [ "$status" -eq 1 ] || { echo "run.sh: expected a counterexample from: $*" >&2; exit 1; }
}

section "The plan after each phase"
"$xqopt" -a bsa --no-rules "$here/example.xq"
"$xqopt" -a bsa --disable navigate "$here/example.xq"
"$xqopt" -a bsa "$here/example.xq"

section "Back to XQuery"
cp "$here/garden.xml" "$scratch" # doc() looks beside the query.
"$xqopt" -a bsa --emit xquery "$here/example.xq" | tee "$scratch/back.xq"

section "Both queries give"
"$xqopt" run -a core --no-rules "$here/example.xq" >"$scratch/before"
"$xqopt" run -a core --no-rules "$scratch/back.xq" | tee "$scratch/after"
cmp "$scratch/before" "$scratch/after"

section "The rule as printed, on the example with ="
refuted "$xqopt" run --verify -a bsa -r default -r "$here/faulty/parent-by-value.rules" \
  "$here/by-value.xq"

section "The rule as printed, on its own"
refuted "$xqopt" check "$here/faulty/parent-by-value.rules"
