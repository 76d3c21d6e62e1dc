#!/usr/bin/env bash
# Has a release write one file of each format. Usage: write.sh XQOPT FOLDER, where the folder holds
# the document, the query, the rules and the unfilled cases. What it writes is never edited.
set -euo pipefail

xqopt=$(realpath "$1")
cd "$2"
"$xqopt" run sales.xq -c shop.xml -o result.xml
"$xqopt" sales.xq -r joins.rules -o own.plan
for algebra in core nal rsf tax tlc rel bsa; do
  "$xqopt" sales.xq -a $algebra -o $algebra.plan
done
"$xqopt" sales.xq -r joins.rules -o stages.json
"$xqopt" test sales.cases --update >/dev/null
"$xqopt" shred shop.xml -o shop
"$xqopt" sales.xq --guide shop_guide.xml -o guided.plan
"$xqopt" shred shop.xml --engine sqlite:shop.db
