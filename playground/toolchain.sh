# Sourced by the scripts here. It defines `cargo_for`, which runs Cargo for a foreign target.
#
# rustup supplies the target's standard library where it can. Otherwise the library is built from
# source, by Debian's compiler. CATAWHILE_TOOLCHAIN=debian asks for that even if rustup works.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
target_dir=${CARGO_TARGET_DIR:-$root/target}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

apt_install() {
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

has_target() {
    [ -d "$(rustc --print target-libdir --target "$1")" ]
}

# These packages conflict with rustup when they are installed, so they are only unpacked.
unpack_debian_rust() {
    local into=$1 downloads=$1.downloads libraries package
    if ! hash apt-get 2>/dev/null; then
        echo "error: rustup could not add the target, and there is no apt-get to fall back on" >&2
        return 1
    fi
    as_root apt-get update -qq
    # The compiler's own libraries, and the LLVM that they need, have a version in their names.
    libraries=$(apt-cache depends libstd-rust-web-dev | awk '/Depends: libstd-rust-web-/ { print $2 }')
    apt_install "$(apt-cache depends "$libraries" | awk '/Depends: libllvm/ { print $2 }')"

    rm -rf "$downloads"
    mkdir -p "$downloads"
    (cd "$downloads" && apt-get download -qq rustc-web libstd-rust-web-dev "$libraries" rust-web-src wasi-libc)
    for package in "$downloads"/*.deb; do
        dpkg -x "$package" "$downloads/files"
    done
    # The folder appears only when it is whole, so an interrupted download is done again.
    mv "$downloads/files" "$into"
    rm -r "$downloads"
}

cargo_with_debian_rust() {
    local target=$1 command=$2 debian=$target_dir/debian-rust
    shift 2
    [ -d "$debian" ] || unpack_debian_rust "$debian"

    local linker wasi_libc=$debian/usr/lib/rustlib/wasm32-wasip1/lib/self-contained
    linker=$(rustc --print target-libdir)/../bin/rust-lld
    mkdir -p "$wasi_libc"
    cp -p "$debian"/usr/lib/wasm32-wasi/{crt1-command.o,libc.a} "$wasi_libc"

    # Debian's WASI libc lacks `pthread_create` and `realpath`. Only the spinner and `fmt --write`
    # call those, and the playground uses neither, so the linker may leave them as traps.
    local lenient='target.wasm32-wasip1.rustflags = ["-Clink-arg=--unresolved-symbols=ignore-all"]'

    RUSTC=$debian/usr/bin/rustc RUSTC_BOOTSTRAP=1 \
        LD_LIBRARY_PATH=$debian/usr/lib/$(uname -m)-linux-gnu \
        CARGO_TARGET_WASM32_WASIP1_LINKER=$linker \
        cargo "$command" -Zbuild-std=std,panic_abort --config "$lenient" --target "$target" "$@"
}

# Usage: cargo_for TARGET COMMAND ARGUMENTS...
cargo_for() {
    local target=$1 command=$2
    shift 2
    set -- --locked --manifest-path "$root/Cargo.toml" "$@"
    if [ "${CATAWHILE_TOOLCHAIN:-}" != debian ] && { has_target "$target" || rustup target add "$target"; }; then
        cargo "$command" --target "$target" "$@"
    else
        cargo_with_debian_rust "$target" "$command" "$@"
    fi
}
