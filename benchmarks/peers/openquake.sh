#!/bin/sh
# Installs OpenQuake into the folder $1. Set OPENQUAKE_PYTHON if python3.12 is not on the path.
set -e
"${OPENQUAKE_PYTHON:-python3.12}" -m venv "$1"
"$1/bin/pip" install --quiet --no-deps openquake-engine==3.26.2
"$1/bin/pip" install --quiet -r "$(dirname "$0")/openquake.txt"
# As it comes, it listens on every interface.
sed -i.bak 's#tcp://0\.0\.0\.0#tcp://127.0.0.1#' "$1"/lib/python*/site-packages/openquake/baselib/parallel.py
