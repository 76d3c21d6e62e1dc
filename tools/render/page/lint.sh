#!/bin/sh
# Checks the types and the style of the page's script.
set -eu
cd "$(dirname "$0")"
tsc --project jsconfig.json
# Debian keeps eslint's modules where only its own node looks by default.
NODE_PATH=/usr/share/nodejs eslint --format unix --max-warnings 0 ./*.js
