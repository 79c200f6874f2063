#!/bin/sh
# Gives each peer an environment of its own, in $SHELFQUAKE_PEERS or .peers.
# NAME.txt pins a peer. NAME.sh, where there is one, installs it.
here=$(cd "$(dirname "$0")" && pwd)
peers=${SHELFQUAKE_PEERS:-$here/../../.peers}
failed=0
for pins in "$here"/*.txt; do
  name=$(basename "$pins" .txt)
  [ -x "$peers/$name/bin/python" ] && continue
  echo "Installing $name"
  if [ -f "$here/$name.sh" ]; then
    sh "$here/$name.sh" "$peers/$name"
  else
    "${PYTHON:-python3}" -m venv "$peers/$name" && "$peers/$name/bin/pip" install --quiet -r "$pins"
  fi || { echo "Could not install $name; its comparison will be skipped"; rm -rf "${peers:?}/$name"; failed=1; }
done
exit $failed
