# Source this from the project's root: it makes and enters a Python environment with the tools
# that the tests, the checks and the benchmarks use.
if [[ $OSTYPE == msys* || $OSTYPE == cygwin* ]]; then
    # In Git Bash on Windows, python3 only opens the Store, and Python reads files in a local code page.
    system_python=python programs=.venv/Scripts
    export PYTHONUTF8=1
else
    system_python=python3 programs=.venv/bin
fi
if ! cmp -s benches/requirements.txt .venv/requirements.txt; then
    $system_python -c 'import sys; sys.version_info >= (3, 11) or sys.exit("this needs Python 3.11 or later")' &&
        $system_python -m venv .venv &&
        $programs/python -m pip install --quiet --disable-pip-version-check -r benches/requirements.txt &&
        cp benches/requirements.txt .venv/requirements.txt || return
fi
export VIRTUAL_ENV="$PWD/.venv" PATH="$PWD/$programs:$PATH"

# Builds the wheel with these flags of `maturin build`, and installs it in the environment.
install_wheel() (
    wheels=$(mktemp -d)
    trap 'rm -rf "$wheels"' EXIT
    maturin build --compression-method stored --out "$wheels" "$@" &&
        python -m pip install --quiet --disable-pip-version-check --no-deps --force-reinstall "$wheels"/*.whl
)
