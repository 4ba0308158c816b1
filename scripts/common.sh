# shellcheck shell=bash
# Sourced by the other scripts: goes to the project's root, and builds $bench in the temporary folder $work.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
bench=$work/bench
go build -o "$bench" ./bench
