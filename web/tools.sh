# Source this from the project's root: it installs what drives the page, and sets CHROMIUM. Node.js
# and Chromium come from apt if they are missing.
from_apt() {
    command -v apt-get >/dev/null || { echo "install $*, and try again" >&2 && return 1; }
    local as_root=env
    [[ $EUID -eq 0 ]] || as_root=sudo
    $as_root apt-get update -qq &&
        $as_root DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
}
find_chromium() { command -v google-chrome || command -v chromium || command -v chromium-browser; }

command -v npm >/dev/null || from_apt nodejs npm || return
[[ -n ${CHROMIUM:-} ]] || find_chromium >/dev/null || from_apt chromium || return
export CHROMIUM=${CHROMIUM:-$(find_chromium)}

if ! cmp -s web/package.json web/node_modules/.installed; then
    (cd web && npm install --no-package-lock --no-audit --no-fund --ignore-scripts) &&
        cp web/package.json web/node_modules/.installed || return
fi
