#!/bin/sh
# Installs OpenSeesPy into the folder $1. Set OPENSEES_PYTHON if python3.12 is not on the path.
set -e
"${OPENSEES_PYTHON:-python3.12}" -m venv "$1"
"$1/bin/pip" install --quiet -r "$(dirname "$0")/opensees.txt"
