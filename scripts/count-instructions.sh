#!/usr/bin/env bash
# Counts the arm64 instructions that the kernels take for one segment, under qemu-user. Emulation gives no timings.
set -euo pipefail
cd "$(dirname "$0")/.."
binary=$(mktemp)
trap 'rm -f "$binary"' EXIT
GOARCH=arm64 go test -c -o "$binary" ./internal/numeric/kernel

# With one instruction to a block, qemu logs a line for each. It is told to log only the package's own code.
addresses=$(go tool nm -n "$binary" | awk '$2 ~ /[Tt]/ && $3 ~ /numeric\/kernel\./ {print "0x" $1}')
count() {
  qemu-aarch64 -singlestep -d exec,nochain -dfilter "$(head -1 <<<"$addresses")..$(tail -1 <<<"$addresses")" \
    "$binary" -test.run XXX -test.bench "Segment/$1" -test.benchtime "$2x" 2>&1 | grep -c 'numeric/kernel\.'
}
for form in plain vector; do
  echo "$form: $((($(count $form 12) - $(count $form 2)) / 10))"
done
