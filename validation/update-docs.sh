#!/bin/sh
# Rewrites docs/validation.md from its heading "Results" on, and its pictures.
set -eu
cd "$(dirname "$0")/.."
out=$(mktemp -d)
trap 'rm -r "$out"' EXIT

${PERMEA:-cargo run --release --} validate -o "$out" > /dev/null
sed '/^## Results$/q' docs/validation.md > "$out/page"
echo >> "$out/page"
sed 's|^\(!\[.*\](\)|\1pictures/validation/|' "$out/all.md" >> "$out/page"
cp "$out/page" docs/validation.md
rm -rf docs/pictures/validation
mkdir -p docs/pictures/validation
cp "$out"/*.svg docs/pictures/validation
