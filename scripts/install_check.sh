#!/usr/bin/env bash
# Installs the last commit in each way that docs/install.md gives, from empty caches. It needs Linux, and about 20 minutes.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
export GOMODCACHE=$work/modules GOCACHE=$work/cache GOBIN=$work/bin
trap 'go clean -modcache; rm -rf "$work"' EXIT
step() { printf '\n== %s, after %s s\n' "$*" $SECONDS; }

step "The README's two commands"
git clone --quiet "file://$root" "$work/clone"
cd "$work/clone"
go run ./bench >/dev/null
go test ./... >"$work/log" || { cat "$work/log"; exit 1; }
[ "$(go env GOARCH)" != amd64 ] || ! git status --porcelain | grep . || exit 1

step "go install, and every built-in study, shrunk, from another folder"
go install ./bench
mkdir "$work/elsewhere" && cd "$work/elsewhere"
"$GOBIN/bench" --version
for study in $("$GOBIN/bench" list | sed '1,/^Studies/d' | awk '{print $1}'); do
  "$GOBIN/bench" run "$study" --reps 1 --budget 12 2>"$work/log" | tail -1 || { cat "$work/log"; exit 1; }
done

step "The library, from another module"
mkdir "$work/mine" && cd "$work/mine"
sed -n '/^```go title="main.go"/,/^```$/p' "$work/clone/docs/library.md" | sed '1d;$d' >main.go
go mod init example.com/mine
go mod edit -replace github.com/blossombench/blossombench="$work/clone"
go mod tidy 2>"$work/log" || { cat "$work/log"; exit 1; }
go run . | grep '^converged'

step "The archives"
"$work/clone/scripts/release.sh" v0.0.0-check "$work/dist" >/dev/null
cd "$work/dist"
sha256sum --check SHA256SUMS
tar -xzf blossombench-*-linux-"$(go env GOARCH)".tar.gz -C "$work/elsewhere"
cd "$work/elsewhere"
unpacked=$(echo "$PWD"/blossombench-*/bench)
env -i "$unpacked" --version | grep v0.0.0-check
env -i "$unpacked" check "$(dirname "$unpacked")/results/quick" --exact --reps 1

step "The Python package, from git and from its wheel, with no Go on the path"
for source in "git+file://$root" "$(echo "$work"/dist/*manylinux*"$(uname -m)".whl)"; do
  python3 -m venv --clear "$work/python"
  mkdir -p "$work/path" && ln -sf "$(command -v git)" "$work/path"
  PATH=$work/path "$work/python/bin/pip" install --quiet --disable-pip-version-check "$source" pandas scipy
  PATH=$work/path "$work/python/bin/blossombench" --version
  rm -rf mine
  sed -n '/^```pycon/,/^```$/{s/^```.*//;p}' "$work/clone/docs/python.md" >examples.txt
  PATH=$work/path "$work/python/bin/python" -m doctest examples.txt 2>"$work/log" || { cat "$work/log"; exit 1; }
done
step "Done"
