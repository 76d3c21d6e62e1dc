#!/usr/bin/env bash
# Builds everything, runs the tests and then the lint. An argument names another CMake preset, such
# as `sanitizers`, whose tests are run instead.
set -euo pipefail
cd "$(dirname "$0")/.."
preset=${1:-release}

tools/install-packages.sh tools/packages.txt tools/test-packages.txt
[[ $preset != sanitizers ]] || tools/install-packages.sh tools/sanitizer-packages.txt
cmake --preset "$preset"
cmake --build --preset "$preset" --parallel "$(nproc)"
ctest --preset "$preset" --parallel "$(nproc)"
[[ $preset != release ]] || python3 tools/lint.py build
