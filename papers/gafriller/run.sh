#!/usr/bin/env bash
# Rebuilds the thesis's results. The argument is the number of machines; 10000 gives our figures.
set -euo pipefail
xqopt=$(realpath "${XQOPT:-build/xqopt}")
machines=${1:-300}
cd "$(dirname "$0")"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

echo "== The node table with its guide column, and the guide"
"$xqopt" shred shed.xml -o "$scratch/"
head -1 "$scratch/shed.csv"
tail -n +2 "$scratch/shed.csv" | sort -n
cat "$scratch/shed_guide.xml"

python3 make_data.py "$machines" >"$scratch/works.xml"
"$xqopt" shred "$scratch/works.xml" -o "$scratch/"
guide=(--guide "$scratch/works_guide.xml")

echo "== Twenty steps become three"
"$xqopt" twenty-steps.xq "${guide[@]}" | tee "$scratch/plan"
(($(grep -o 'Step\[' "$scratch/plan" | wc -l) == 3))

# The least time of three runs, in ms; only the first of all loads the document.
# The result is left in the file $1.
timed() {
  for _ in 1 2 3; do
    "$xqopt" run --time -a rel --engine "sqlite:$scratch/works.db" -c "$scratch/works.xml" \
      -o "$scratch/$1" "${@:2}" 2>&1 | awk '/^engine:/ { print $2 }'
  done | sort -g | sed -n 1p
}

echo "== On SQLite, without and with the guide"
for query in long-path long-condition twenty-steps counts; do
  plain=$(timed plain "$query.xq")
  guided=$(timed guided "$query.xq" "${guide[@]}")
  cmp "$scratch/plain" "$scratch/guided"
  awk -v t="$query" -v a="$plain" -v b="$guided" \
    'BEGIN { printf "%-16s %9.1f ms -> %7.1f ms  %6.1fx\n", t, a, b, a / b }'
done

echo "== The three rules as printed"
status=0
"$xqopt" check faulty.rules >"$scratch/verdicts" || status=$?
cat "$scratch/verdicts"
((status == 1 && $(grep -c '^refuted' "$scratch/verdicts") == 3))
