#!/usr/bin/env bash
# Prints the README for a release's archive, which has the program and no sources.
# usage: scripts/archive-readme.sh PROGRAM, where that is how a user starts it, such as ./rnamf
set -euo pipefail
program=${1:?usage: scripts/archive-readme.sh PROGRAM}
sed -e 's/^With Go [0-9.]* or later, run/In this folder, run/' \
  -e "s|^go run ./cmd/rnamf|${program//\\/\\\\}|" \
  -e '/^Run the tests:/,/^```$/d' \
  -e 's|^go install ./cmd/rnamf$|# after moving the program to a folder on your PATH|' \
  "$(dirname "$0")/../README.md" | cat -s
