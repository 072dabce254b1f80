#!/usr/bin/env bash
# Builds an archive for each supported system, with checksums. It needs Go, tar, zip and sha256sum.
# usage: scripts/release.sh VERSION [FOLDER]
set -euo pipefail
version=${1:?usage: scripts/release.sh VERSION [FOLDER]}
mkdir -p "${2:-dist}"
out=$(cd "${2:-dist}" && pwd)
cd "$(dirname "$0")/.."
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

for system in linux darwin windows; do
  for processor in amd64 arm64; do
    name=rnamf-$version-$system-$processor
    mkdir -p "$stage/$name"/{alignments,trees}
    CGO_ENABLED=0 GOOS=$system GOARCH=$processor \
      go build -trimpath -ldflags "-s -w -X main.version=$version" -o "$stage/$name/" ./cmd/rnamf
    program=./rnamf
    [[ $system != windows ]] || program='.\rnamf.exe'
    scripts/archive-readme.sh "$program" >"$stage/$name/README.md"
    cp -R LICENSE NOTICES.md docs workflow "$stage/$name"
    cp alignments/*.{fasta,dbn,md} "$stage/$name/alignments"
    cp trees/*.nwk "$stage/$name/trees"
    if [[ $system == windows ]]; then
      rm -f "$out/$name.zip"
      (cd "$stage" && zip -qr "$out/$name.zip" "$name")
    else
      tar -C "$stage" -czf "$out/$name.tar.gz" "$name"
    fi
  done
done
(cd "$out" && sha256sum "rnamf-$version"-* | tee "rnamf-$version.sha256")
