#!/usr/bin/env bash
# Runs a study through a real one-node Slurm, requeues one task, kills another, resubmits, and compares with an undisturbed run.
# Then spreads the rounds of minimize with srun.
# It needs root, and Debian's slurmctld, slurmd, slurm-client, munge and iproute2.
# The cluster lives in network and process namespaces of its own, and ends with the script.
if [ "${1:-}" != inside ]; then
  source "$(dirname "$0")/common.sh"
  unshare --net --pid --fork --mount-proc scripts/slurm.sh inside "$work"
  exit
fi
set -euo pipefail
cd "$2"

ip link set lo up
ip address add 127.0.0.2/8 dev lo # name look-ups fail with only the loopback address
chmod 755 . && mkdir state spool
mungekey --create --keyfile "$PWD/munge.key"
munged --force --key-file "$PWD/munge.key" --socket "$PWD/munge.socket" --pid-file "$PWD/munge.pid" --log-file "$PWD/munge.log" --seed-file "$PWD/munge.seed"
export SLURM_CONF=$PWD/slurm.conf
cat >slurm.conf <<CONF
ClusterName=test
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$PWD/munge.socket
StateSaveLocation=$PWD/state
SlurmdSpoolDir=$PWD/spool
SlurmctldPidFile=$PWD/slurmctld.pid
SlurmdPidFile=$PWD/slurmd.pid
SlurmctldLogFile=$PWD/slurmctld.log
SlurmdLogFile=$PWD/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
MaxArraySize=4
NodeName=$(hostname -s) NodeAddr=127.0.0.1 CPUs=2
PartitionName=short Nodes=ALL State=UP
CONF
slurmctld
slurmd

await() {
  for _ in $(seq 3000); do
    if eval "$1"; then return; fi
    sleep 0.1
  done
  echo "gave up waiting for: $1" && tail slurmctld.log slurmd.log && exit 1
}
await 'sinfo --noheader 2>/dev/null | grep -q idle'

# The same study as in kill.sh, in a folder whose name must stay text.
study=(--methods blossom:target=1e-2,ei:stop=pi,cmaes,random --problems camel3:box=authors,gpdraw:dim=1 --reps 40 --budget 40)
out="it's 100% \$(odd)"
submit() { ./bench submit "${study[@]}" --out "$out" --shards 6 --partition short --time 10 --max-running 2 -- --quiet --comment="a test"; }

submit
array=$(head -1 "$out/slurm/1/jobs.txt")
# A live job is found whatever squeue has been told to hide.
SQUEUE_STATES=COMPLETED SQUEUE_PARTITION=none submit 2>refusal && exit 1
grep 'is still in the queue' refusal
scontrol show job "$array" | grep -q ArrayTaskThrottle=2

# A task that is requeued keeps its log.
await '[ -n "$(find "$out/slurm/1/shard-0" -name "*.csv" 2>/dev/null)" ]'
scontrol requeue "${array}_0"

await '[ -n "$(find "$out/slurm/1/shard-1" -name "*.csv" 2>/dev/null)" ]'
scancel --full --signal=KILL "${array}_1"
await 'scontrol update JobId="${array}_0" StartTime=now 2>/dev/null; [ -z "$(squeue --noheader)" ]'
grep 'runs are missing' "$out/slurm/1/merge.log"
[ "$(grep -c 'runs to do' "$out/slurm/1/run-0.log")" = 2 ]

submit | tee second
grep -qF 'in an array of 1.' second
await '[ -z "$(squeue --noheader)" ]'

./bench run "${study[@]}" --out whole >/dev/null 2>&1
cmp whole/runs.csv "$out/runs.csv"
test -f "$out/report.html"
echo "Through Slurm, with one task requeued, and one killed and resubmitted: the same runs.csv"

# Inside an allocation, each evaluation is a job step. Step 6 hangs while there is a file named stall.
cat >simulate <<'PROGRAM'
#!/bin/sh
echo "$SLURM_STEP_ID" >"step-$BENCH_STEP"
[ -e stall ] && [ "$BENCH_STEP" = 6 ] && exec sleep 600
awk '{ OFMT = "%.17g"; print ($1 - 2)^2 + ($2 - 1)^2, $1 + $2 - 2 }' "$1"
PROGRAM
chmod +x simulate && echo '{a} {b}' >input.txt
search=(./bench minimize --bounds=a=-2:2,b=-2:3 --template input.txt --constraints 1 --batch 4 --budget 40 --json)
"${search[@]}" -- ./simulate '{template}' >alone.json 2>/dev/null
export -f await
salloc --quiet --partition short --ntasks 2 bash -euc '
  search=("$@" --workers 2 --journal run.jsonl)
  step=(-- srun --exact --ntasks 1 --mem=0 --quiet ./simulate {template})
  no_steps() { ! squeue --steps --noheader | grep -q . && ! pgrep -f "^sleep 600" >/dev/null; }
  touch stall
  "${search[@]}" --timeout 5s "${step[@]}" >/dev/null 2>log && exit 1
  grep -q "timed out" log && await no_steps
  for signal in INT KILL; do
    rm step-6
    env --default-signal "${search[@]}" "${step[@]}" >/dev/null 2>&1 &
    await "[ -e step-6 ]"
    kill -$signal $! && ! wait $! 2>/dev/null
    await no_steps
  done
  rm stall
  "${search[@]}" "${step[@]}" >spread.json 2>log' allocation "${search[@]}"
cmp alone.json spread.json
[ "$(cat step-* | sort -u | wc -l)" = 40 ]
echo "Through srun, after a timeout, Ctrl-C and kill -9, none of which left a job step: the same answer"

# Without rounds, the other worker goes on while step 6 hangs.
touch stall
salloc --quiet --partition short --ntasks 2 "${search[@]}" --async --batch 2 --keep-going --timeout 30s --journal async.jsonl \
  -- srun --exact --ntasks 1 --mem=0 --quiet ./simulate '{template}' >async.json 2>log
grep -q '"steps":40' async.json
[ "$(grep -n '"step":6,' async.jsonl | cut -d: -f1)" -gt 20 ]
echo "Through srun with --async: a step that hung held up no other"
