#!/usr/bin/env bash
# Takes a query through to q, and times the variants of sections 6.2 to 6.4. The argument is the
# number of ships; 4000 gives our figures. XQOPT names the program, RUNS the runs of each script.
set -euo pipefail
xqopt=$(realpath "${XQOPT:-build/xqopt}")
here=$(cd "$(dirname "$0")" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
python3 "$here/make_data.py" "${1:-300}" >sea.xml
"$xqopt" shred sea.xml

has_q() { command -v q >/dev/null; }

# script QUERY VARIANT: the query's script with the definitions of a variant before its plan. It
# reports the plan's time in ms, with the document loaded and its parent column grouped beforehand.
script() {
  "$xqopt" --emit q -c sea.xml "$here/$1.xq" >plain.q
  sed '/^loadSources /q' plain.q
  cat "$2"
  echo 'warm:below unbox document[unit;0]; started:.z.p;'
  sed '1,/^loadSources /d; $d' plain.q
  echo '-2 string 1e-6*"j"$.z.p-started; exit status'
}

# The least time of some runs of a script, each of which must print what Core does.
least_time() {
  for _ in $(seq "${RUNS:-1}"); do
    q "$1" -q </dev/null >found 2>>"$1.ms" && cmp expected found >&2 || return 1
  done
  sort -g "$1.ms" | sed -n 1p
}

# experiment SECTION QUERY VARIANT
experiment() {
  local slow fast
  script "$2" /dev/null >"$2.q"
  script "$2" "$here/variants/$3.q" >"$3.q"
  if ! has_q; then
    echo "$1: wrote $2.q and $3.q; running them was skipped, as there is no q on PATH"
    return
  fi
  "$xqopt" run -a core --no-rules -c sea.xml "$here/$2.xq" >expected
  slow=$(least_time "$3.q")
  fast=$(least_time "$2.q")
  printf '%s %-15s %8.1f ms, ours %7.1f ms: %5.1fx\n' "$1" "$3" "$slow" "$fast" \
    "$(awk "BEGIN { print $slow / $fast }")"
}

echo "== A query, its plan, and the plan as q"
cat "$here/child.xq"
"$xqopt" -a rel "$here/child.xq"
"$xqopt" --emit q -c sea.xml "$here/child.xq" | sed -n '/^loadSources /,$p'
if has_q; then
  "$xqopt" run --engine q --verify -c sea.xml "$here/child.xq"
  echo
fi

echo "== The variants"
experiment 6.2 join iterative-join
experiment 6.3 descendant late-filter
experiment 6.4 child child-by-level

for fault in descending contains; do
  echo "== $fault, against its translation as printed"
  status=0
  "$xqopt" equiv "$here/faulty/$fault.xq" "$here/faulty/$fault-as-printed.xq" || status=$?
  ((status == 1))
done
