#!/usr/bin/env bash
# Counts the instructions that the arm64 kernels execute, under qemu-aarch64-static, which cannot time them.
source "$(dirname "$0")/common.sh"

GOARCH=arm64 go test -c -o "$work/linalg.test" ./internal/linalg
one_each=-singlestep
qemu-aarch64-static -h | grep -q one-insn-per-tb && one_each=-one-insn-per-tb
for kernels in portable neon; do
  BENCH_KERNELS=$kernels qemu-aarch64-static $one_each -d exec,nochain "$work/linalg.test" -test.run '^$' -test.bench Once -test.benchtime 1x 2>&1 |
    awk -v kernels=$kernels '
      $NF ~ /linalg\.(strip|subtractRows)/ { product++ }
      $NF ~ /linalg\.(radial|expOfMinus)/ { fill++ }
      END { printf "%s: %.2f for each multiply-add of a product, %.1f for each entry of a fill\n", kernels, product / 96 / 96 / 96, fill / 96 / 96 }'
done
