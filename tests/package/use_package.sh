#!/usr/bin/env bash
# Builds the .deb, unpacks it into a scratch folder, and uses it as an installed copy.
set -euo pipefail
build=$1
tests=$(realpath "$(dirname "$0")/..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

cpack --config "$build/CPackConfig.cmake" -B packages
dpkg-deb --extract packages/xqopt_*.deb root
prefix=$scratch/root/usr
examples=$prefix/share/doc/xqopt/examples
PATH=$prefix/bin:$PATH

xqopt --dot "$examples/long-loans.xq" | dot -Tsvg | grep -c '⋈'
xqopt "$examples/long-loans.xq" -o page.html
xqopt run "$examples/never-lent.xq" -c "$examples/library.xml" | grep -x '<title>Opticks</title>'
grep -c 'why\\-not' "$prefix/share/man/man1/xqopt.1"
bash -c "source $prefix/share/bash-completion/completions/xqopt
  COMP_WORDS=(xqopt run -a rs) COMP_CWORD=3; _xqopt xqopt rs -a; [[ \${COMPREPLY[*]} == rsf ]]"

cmake -S "$examples/embedding" -B embedding -G Ninja -DCMAKE_PREFIX_PATH="$prefix"
cmake --build embedding
embedding/embedding | grep -x '<b k="1"/>'

export PYTHONPATH=$prefix/lib/python3/dist-packages PYTHONDONTWRITEBYTECODE=1
test -f "$PYTHONPATH/xqopt/__init__.pyi" -a -f "$PYTHONPATH/xqopt/py.typed"
/usr/bin/python3 "$tests/tools/python/run_notebook.py" "$examples/workbench.ipynb" >/dev/null

# The program, the library and the module read the installed rules, not the source tree's.
echo 'rule mark: "plain" => "installed"
rule mark-step: Step[descendant, a](?e) => Step[descendant, installed](?e)' \
  >>"$prefix/share/xqopt/rules/nal/default.rules"
xqopt run -e '"plain"' | grep -x installed
embedding/embedding | grep -c installed
python3 -c 'import xqopt; print(xqopt.run("\"plain\""))' | grep -x installed
