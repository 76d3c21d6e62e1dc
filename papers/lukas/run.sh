#!/usr/bin/env bash
# Rebuilds the thesis's experiments. The argument is the number of parts; 20000 gives our figures.
set -euo pipefail
xqopt=$(realpath "${XQOPT:-build/xqopt}")
parts=${1:-2000}
cd "$(dirname "$0")"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
python3 make_data.py "$parts" >"$scratch/stock.xml"
python3 make_data.py "$((parts * 4))" >"$scratch/larger.xml"

# The least evaluation time of some runs, in ms. The result is left in the file $1.
timed() {
  for _ in $(seq "${runs:-5}"); do
    "$xqopt" run --time -o "$scratch/$1" "${@:2}" 2>&1 | awk '/^evaluate:/ { print $2 }'
  done | sort -g | sed -n 1p
}

# gain TITLE "OPTIONS WITHOUT" "OPTIONS WITH" ARGUMENT...
gain() {
  local without with slow fast
  read -ra without <<<"$2"
  read -ra with <<<"$3"
  slow=$(runs=${slow_runs:-5} timed slow "${without[@]}" "${@:4}")
  fast=$(timed fast "${with[@]}" "${@:4}")
  cmp "$scratch/slow" "$scratch/fast"
  awk -v t="$1" -v a="$slow" -v b="$fast" 'BEGIN { printf "%-34s %9.1f ms -> %7.1f ms  %6.1fx\n", t, a, b, a / b }'
}

gain "test 14, merging steps" "-r thesis --disable merge-descendant-steps" "-r thesis" \
  -a rsf descendant-steps.xq -c "$scratch/stock.xml"
gain "test 15, removing maps" "-r thesis --disable remove-map-concat --disable remove-map-to-item" \
  "-r thesis" -a rsf primes.xq --var "limit=$((parts / 4))"
for algebra in rsf nal; do
  for query in count-per-value list-per-value; do
    slow_runs=1 gain "$query, $algebra, unnesting" "--disable grouping" "-r default" \
      -a "$algebra" "$query.xq" -c "$scratch/stock.xml"
    small=$(timed fast -a "$algebra" "$query.xq" -c "$scratch/stock.xml")
    large=$(timed fast -a "$algebra" "$query.xq" -c "$scratch/larger.xml")
    awk -v a="$small" -v b="$large" 'BEGIN { printf "  four times the data: %.1fx the time\n", b / a }'
  done
done

echo "The two rules as printed:"
status=0
"$xqopt" check faulty.rules || status=$?
((status == 1))
