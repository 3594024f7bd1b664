#!/usr/bin/env bash
# How long two of the crates in tests/outside take to rebuild in debug after a one-line edit.
set -euo pipefail
cd "$(dirname "$0")/.."

# As in a user's crate.
export CARGO_PROFILE_DEV_DEBUG=true CARGO_TARGET_DIR=target/rebuild

# Prints the median of five rebuilds, in milliseconds.
median_rebuild() {
    local -r file="tests/outside/$1/src/lib.rs" original=$(mktemp)
    local -i turn start
    cp "$file" "$original"
    cargo test --quiet --no-run -p "outside-$1"
    for turn in 1 2 3 4 5; do
        sed "s/1071/$((1071 + 462 * turn))/" "$original" >"$file"
        start=$(date +%s%N)
        cargo test --quiet --no-run -p "outside-$1"
        echo $((($(date +%s%N) - start) / 1000000))
    done | sort -n | sed -n 3p
    cat "$original" >"$file"
}

declare -ri plain=$(median_rebuild plain) combined=$(median_rebuild combined)
echo "plain: $plain ms; combined: $combined ms; ratio: $(awk "BEGIN { printf \"%.2f\", $combined / $plain }")"
