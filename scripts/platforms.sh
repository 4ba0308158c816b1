#!/usr/bin/env bash
# Runs studies under each build, processor and set of kernels, and requires the same runs.csv and the same steps.
# Usage: scripts/platforms.sh [short]. It needs Linux on amd64, and qemu-aarch64-static. The full form takes 5 to 15 minutes.
source "$(dirname "$0")/common.sh"

# Without fused multiply-adds, or under qemu, a step takes a hundred times as long. So loose thresholds bring on the last phases.
others=direct,cmaes:restarts=1:tolfun=1,random
loose=blossom:target=1,blossom-plus:target=1,pes:stop=gain:tol=0.7,ei:stop=pi:tol=0.3,$others
studies=("--methods $loose --problems gpdraw:dim=1:lengthscale=1:transform=log --budget 28")
studies+=("--methods blossom-plus:target=1 --problems gpdraw:dim=1:lengthscale=1:transform=log --budget 60")
studies+=("--methods blossom-plus --problems pid,stiff-beam --budget 24 --batch 2 --async --duration exponential")
if [ "${1:-}" != short ]; then
  problems=branin,camel6,hartmann3,shekel5,goldstein-price,rosenbrock,styblinski-tang,michalewicz,levy,ackley,wells:noise=0.1,gpdraw,demand,bbob:f=10
  studies+=("--methods $loose --problems $problems --budget 14")
  studies+=("--methods blossom-plus,$others --problems lotka-volterra,seir,pharmacokinetics,pid,pressure-vessel,welded-beam,spring,speed-reducer --budget 40 --batch 4")
  studies+=("--methods blossom-plus --problems zdt3,dtlz2,pharmacokinetics --budget 80")
  studies+=(scripts/studies/every-axis.toml)
  studies+=("--methods blossom-plus --problems branin:noise=1 --budget 40")
  studies+=("--methods $others --problems bbob:dim=2/10 --budget 100")
  studies+=("--methods blossom,blossom-plus,pes:stop=gain:tol=0.1,ei:stop=pi,$others --problems camel3:box=authors,wells:dim=1 --budget 50")
fi

GOAMD64=v3 go build -o "$work/v3" ./bench
GOARCH=arm64 go build -o "$work/arm64" ./bench

# A shard writes no figures, which would take most of the time under qemu.
same() {
  local name=$1 out=$work/$1.out
  shift
  for i in "${!studies[@]}"; do
    # shellcheck disable=SC2086 # a study is several words
    for shard in 0 1; do env "$@" run ${studies[i]} --reps 1 --workers 1 --shard $shard/2 --out "$out/$i-$shard" >/dev/null 2>&1 & done
    wait
  done
  (cd "$out" && cat ./*/runs.csv && grep -rv '^#' ./*/traces | sort) >"$out.txt"
  cmp "$work/default.out.txt" "$out.txt"
  echo "$name: the same, with the kernels $(grep -o '"kernels": .*' "$out/0-0/manifest.json" | cut -d'"' -f4)"
}
same default "$bench"
same v3 "$work/v3"
same no-fma GODEBUG=cpu.fma=off "$bench"
for kernels in portable avx2 avx512; do same $kernels BENCH_KERNELS=$kernels "$bench"; done
for kernels in neon portable; do same arm64-$kernels BENCH_KERNELS=$kernels qemu-aarch64-static "$work/arm64"; done

if grep ,failed, "$work"/default.out/*/runs.csv; then exit 1; fi # failures would agree too
for method in blossom blossom-plus; do
  grep -q -E "/$method(_[^/]*)?/0.csv:[0-9]*,local," "$work/default.out.txt" || { echo "$method never reached its local search"; exit 1; }
done
for method in blossom blossom-plus pes ei; do
  grep -Eq ",$method(:[^,]*)?,0,.*,converged," "$work/default.out.txt" || { echo "$method never stopped by itself"; exit 1; }
done
echo "$(cat "$work"/default.out/*/runs.csv | grep -vc ^problem,) runs agree in every step"
