#!/usr/bin/env bash
# Usage: tests/fuzz/fuzz.sh query|plan|rules [SECONDS], after a build of the sanitizers preset.
# Starts from the project's own queries, plans or rules. Findings go to build-sanitizers/fuzz/.
set -euo pipefail
cd "$(dirname "$0")/../.."
reader=$1
corpus=build-sanitizers/fuzz/$reader
mkdir -p "$corpus"

if [[ $reader == rules ]]; then
  cp tests/rules/engine/rejected/*.rules "$corpus"
  awk -v to="$corpus" 'BEGIN { RS = "" } { file = to "/seed" NR; print > file; close(file) }' \
    rules/nal/*.rules rules/scalar/*.rules algebra/rsf/prelude.rules
else
  awk -v to="$corpus" -v section="--- $reader" '
    /^algebra: / { algebra = $2 }
    /^(---|===) / { close(file); file = $0 == section ? to "/seed" NR : ""
                    if (file && section == "--- plan") print "algebra " algebra > file
                    next }
    file { print > file }' plans/*/*.cases
  [[ $reader == plan ]] || cp --backup=numbered examples/*.xq papers/*/*.xq "$corpus"
fi

# The readers' own words, so that the search need not guess them letter by letter.
grep --no-filename --only-matching '"[a-z][a-z-]*"' grammar/*/*.cpp | sort -u >"$corpus.dict"
grep --no-filename --only-matching "'[^'\"\\ ]\+'" grammar/*/*.g4 | tr "'" '"' | sort -u >>"$corpus.dict"

XQOPT_READER=$reader build-sanitizers/tests/fuzz/fuzz_reader "$corpus" -dict="$corpus.dict" \
  -max_total_time="${2:-600}" -timeout=20 -max_len=2048 -artifact_prefix="$corpus-" </dev/null
