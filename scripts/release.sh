#!/usr/bin/env bash
# Builds a static archive and a Python wheel for each system, and their checksums. It needs git, tar, zip, Python 3 and micromamba.
# Usage: scripts/release.sh [VERSION [DIR]]. The defaults are git's name for the commit, and dist.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
version=${1:-$(git -C "$root" describe --tags --always --dirty)}
[[ $version =~ ^[A-Za-z0-9._+-]+$ ]] || { echo "the version is \"$version\"; it may hold only letters, digits and ._+-" >&2; exit 2; }
mkdir -p "${2:-$root/dist}"
out=$(cd "${2:-$root/dist}" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$root"

git ls-files 'results/*/manifest.json' | xargs go run ./bench status || { echo "scripts/results.sh brings those up to date" >&2; exit 1; }

scripts/python_check.sh >&2

python3 -m venv "$work/python"
"$work/python/bin/pip" install --quiet --disable-pip-version-check hatchling

archives=()
for target in {linux,darwin,windows}/{amd64,arm64}; do
  export CGO_ENABLED=0 GOOS=${target%/*} GOARCH=${target#*/} GOAMD64=v1 # every processor has this level
  name=blossombench-$version-$GOOS-$GOARCH
  go build -trimpath -ldflags "-s -w -X main.version=$version" -o "$work/$name/" ./bench
  cp -R LICENSE README.md docs "$work/$name"
  git archive HEAD results | tar -x -C "$work/$name" # the manual links to them; git leaves out the traces and users' studies
  # This also puts the licences beside the program.
  BENCH_VERSION=$version BENCH_BUILT=$work/$name "$work/python/bin/python" -B -m hatchling build --target wheel --directory "$work" \
    2>"$work/log" || { cat "$work/log" >&2; exit 1; }
  if [ "$GOOS" = windows ]; then
    archives+=("$name.zip")
    (cd "$work" && zip -qr "$name.zip" "$name")
  else
    archives+=("$name.tar.gz")
    tar -C "$work" -czf "$work/$name.tar.gz" "$name"
  fi
done

cd "$work"
archives+=(*.whl)
if command -v sha256sum >/dev/null; then sha256sum "${archives[@]}"; else shasum -a 256 "${archives[@]}"; fi >SHA256SUMS
mv "${archives[@]}" SHA256SUMS "$out"
cat "$out/SHA256SUMS"
