# Source this from the project's root: it puts a Rust that builds for WebAssembly on the PATH.
wasm=wasm32-unknown-unknown
target=${CARGO_TARGET_DIR:-target}
mkdir -p "$target"
toolchain=$(cd "$target" && pwd)/wasm-toolchain

has_wasm() { compgen -G "$("$1" --print target-libdir --target $wasm 2>/dev/null)/libstd-*" >/dev/null; }

if has_wasm rustc; then
    :
elif has_wasm "$toolchain/bin/rustc"; then
    PATH=$toolchain/bin:$PATH
elif rustup target add $wasm && has_wasm rustc; then
    :
elif command -v micromamba >/dev/null; then
    echo "taking Rust for $wasm from conda-forge, into $toolchain" >&2
    oldest=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
    rm -rf "$toolchain"
    micromamba create --yes --quiet --prefix "$toolchain" --override-channels --channel conda-forge \
        "rust>=$oldest" rust-std-$wasm
    PATH=$toolchain/bin:$PATH
else
    echo "this Rust has no $wasm target; install rustup or micromamba, and try again" >&2
    return 1
fi
