#!/usr/bin/env bash
# Spreads a sweep over shards with GNU parallel, and kills another part-way. Merged or resumed, each
# must give the bytes of the same sweep run whole on one thread.
#
# Usage: validation/sweep/shards.sh target/release/permea
set -euo pipefail

permea=$(realpath "${1:?name the permea binary}")
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT
cd "$folder"

"$permea" example solenoid 2>/dev/null
sweep=("$permea" sweep solenoid.geo --set gap=2:20:7 --set "coil.main.current=1,5,20")

"${sweep[@]}" --threads 1 -o whole.csv >/dev/null

seq 4 | parallel --halt now,fail=1 --quote "${sweep[@]}" --threads 1 --shard {}/4 -o shard-{}.csv >/dev/null
if "$permea" sweep --merge shard-[124].csv -o merged.csv 2>refusal.txt; then
  echo "a missing shard went unnoticed" >&2
  exit 1
fi
grep -q '3/4' refusal.txt
"$permea" sweep --merge shard-*.csv -o merged.csv >/dev/null
cmp whole.csv merged.csv
echo "4 shards merge into the whole sweep"

touch resumed.csv
"${sweep[@]}" --threads 2 -o resumed.csv >/dev/null &
while kill -0 $! && (($(wc -l <resumed.csv) < 4)); do sleep 0.01; done
kill -KILL $!
wait $! 2>/dev/null || true
rows=$(($(wc -l <resumed.csv) - 1))
((rows < 21))
"${sweep[@]}" --threads 2 -o resumed.csv >/dev/null
cmp whole.csv resumed.csv
echo "a sweep killed after $rows of 21 rows resumes into the whole sweep"
