#!/bin/sh
# Installs EQcorrscan into the folder $1. It takes a C compiler and FFTW (Debian's libfftw3-dev).
set -e
"${PYTHON:-python3}" -m venv "$1"
"$1/bin/pip" install --quiet -r "$(dirname "$0")/eqcorrscan.txt"
# Its build asks for a package, pkg-resources, that is really a part of old setuptools.
"$1/bin/pip" install --quiet --no-build-isolation eqcorrscan==0.5.2
