#!/usr/bin/env bash
# Builds build/xqopt and all else that is installed, optimizes an example, and draws its stages.
set -euo pipefail
cd "$(dirname "$0")/.."

tools/install-packages.sh tools/packages.txt
cmake --preset release
cmake --build --preset release --parallel "$(nproc)" --target product

build/xqopt examples/loans-per-book.xq
build/xqopt examples/loans-per-book.xq -o build/stages.png
echo "The stages are in build/stages.png."
