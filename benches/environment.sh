# Source this from the project's root: it makes and enters a Python environment with the tools
# that the benchmarks and the checks use.
if ! cmp -s benches/requirements.txt .venv/requirements.txt; then
    python3 -m venv .venv
    .venv/bin/pip install --quiet --disable-pip-version-check -r benches/requirements.txt
    cp benches/requirements.txt .venv/requirements.txt
fi
export PATH="$PWD/.venv/bin:$PATH"
