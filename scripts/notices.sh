#!/usr/bin/env bash
# Prints NOTICES.md: the licence of everything that the program holds, on any supported system.
set -euo pipefail
cd "$(dirname "$0")/.."
export LC_ALL=C

cat <<'TEXT'
# Notices

<!-- Written by: scripts/notices.sh > NOTICES.md -->

rnamf is under the [BSD 3-Clause licence](LICENSE). The program also holds the following work of others.

## The bundled examples

The alignments come from the test suite of Infernal 1.1.4, and [alignments/README.md](alignments/README.md) credits their makers.
Infernal is under the same three-clause BSD terms and disclaimer as rnamf. Its copyright, with all rights reserved, is held by
Sean R. Eddy, Eric P. Nawrocki, Diana L. Kolbe, Zasha Weinberg, Don G. Gilbert, the Howard Hughes Medical Institute,
Washington University School of Medicine, the MRC Laboratory of Molecular Biology, the University of Washington,
the University of Toronto, the Free Software Foundation and the Massachusetts Institute of Technology.

The prior of `rnamf fit` and the scores of `rnamf fold` are estimated from the seed alignments of Rfam, which are in the public domain under CC0.

## The Go standard library

It is copyright 2009 The Go Authors, under the same licence as golang.org/x/sys below.
TEXT

for system in linux darwin windows; do
  GOOS=$system go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}} {{.Dir}}{{end}}{{end}}' ./cmd/rnamf
done | sort -u | while read -r module version folder; do
  printf '\n## %s %s\n\n```\n' "$module" "$version"
  find "$folder" -maxdepth 1 -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' \) | sort | xargs awk 1 | tr -d '\r'
  printf '```\n'
done
