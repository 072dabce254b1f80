#!/usr/bin/env bash
# Runs the workflow on a Slurm cluster of one node, which it starts in a scratch folder on 127.0.0.1, and stops again.
# It cancels one of twenty families, and checks that a second run does that one alone.
# It needs Go, Snakemake 7, and Debian's slurmctld, slurmd, slurm-client and munge, and runs as root.
set -euo pipefail
PATH=$PATH:/usr/sbin

fail() {
  echo "slurm-test: $*" >&2
  tail -n 20 ./*.log >&2 || true
  exit 1
}

((EUID == 0)) || { echo "slurm-test: slurmd must run as root" >&2; exit 1; }
# Slurm binds to the address of the host's name. Where that is not the loopback, this script takes a name of its own.
if [[ $(getent ahostsv4 "$(hostname)" | awk '{ print $1; exit }') != 127.0.0.1 && $(hostname) != localhost ]]; then
  exec unshare --uts bash -c 'hostname localhost && exec "$0"' "$0"
fi

repository=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
chmod 755 "$scratch" # munged wants every folder above its socket open to all
export SLURM_CONF=$scratch/slurm.conf
started=()

stop() {
  timeout 10 scancel --partition=main 2>/dev/null || true
  for ((i = ${#started[@]} - 1; i >= 0; i--)); do
    kill "${started[i]}" 2>/dev/null || true
    wait "${started[i]}" 2>/dev/null || true
  done
  rm -rf "$scratch"
}
trap stop EXIT

# start LOG COMMAND…
start() {
  "${@:2}" >"$1" 2>&1 &
  started+=($!)
}

# await WHAT COMMAND…
await() {
  local deadline=$((SECONDS + 120))
  until "${@:2}" 2>/dev/null; do
    ((SECONDS < deadline)) || fail "gave up waiting for $1"
    sleep 0.2
  done
}

free_ports() {
  python3 -c 'import socket; print(*(s.getsockname()[1] for s in [socket.create_server(("127.0.0.1", 0)) for _ in range(2)]))'
}

is_idle() { [[ $(sinfo --noheader --format=%t) == idle ]]; }

start_cluster() {
  local controller_port node_port
  read -r controller_port node_port < <(free_ports)
  mkdir state spool
  cat >"$SLURM_CONF" <<END
ClusterName=rnamf
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmctldPort=$controller_port
SlurmdPort=$node_port
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$scratch/munge.socket
SlurmUser=root
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName=node NodeAddr=127.0.0.1 CPUs=4 RealMemory=4000
PartitionName=main Nodes=node Default=YES
END
  (umask 077 && head -c 128 /dev/urandom >munge.key)
  start munged.log munged --foreground --key-file="$scratch/munge.key" --socket="$scratch/munge.socket" \
    --pid-file="$scratch/munged.pid" --seed-file="$scratch/munged.seed"
  await munged test -S munge.socket
  start slurmctld.log slurmctld -D
  start slurmd.log slurmd -D -N node
  await "the node" is_idle
  listening=$(ss -Hltn "sport = :$controller_port or sport = :$node_port" | awk '{ sub(/:[0-9]+$/, "", $4); printf "%s ", $4 }')
  [[ $listening == "127.0.0.1 127.0.0.1 " ]] || fail "Slurm listens on $listening"
}

# Half of the small families have only an alignment. The large one runs long enough to be cancelled.
make_families() {
  mkdir families
  for seed in $(seq 19); do
    ./rnamf simulate --example vault --seed "$seed" -q -o simulated --force
    if ((seed % 2)); then
      cp simulated/alignment.fasta "families/small$seed.fasta"
      cp simulated/tree.nwk "families/small$seed.nwk"
      cp simulated/structure.dbn "families/small$seed.dbn"
    else
      head -n $((2 * (4 + seed))) simulated/alignment.fasta >"families/small$seed.fasta"
    fi
  done
  paste families/small{1,3}.fasta | awk '{ print /^>/ ? $1 : $1 $2 }' >families/large.fasta
}

workflow=(snakemake -s "$repository/workflow/Snakefile" --profile "$repository/workflow/slurm" --config "rnamf=$scratch/rnamf")

# jobs_of NAME FORMAT prints that of each job that a family has had.
jobs_of() { squeue --noheader --states=all --name="rnamf-$1" --format="$2"; }

is_at_work() { [[ -e results/logs/large.log && $(jobs_of large %T) == RUNNING ]]; }

(cd "$repository" && go build -o "$scratch/rnamf" ./cmd/rnamf)
cd "$scratch"
start_cluster
make_families

start first.log timeout 300 "${workflow[@]}"
await "the large family" is_at_work
scancel --name=rnamf-large
if wait "${started[-1]}"; then fail "the run did not notice the cancelled job"; fi
unset 'started[-1]'
[[ $(jobs_of large %T) == CANCELLED ]] || fail "the large family is $(jobs_of large %T)"
[[ ! -e results/large/summary.json && ! -e results/families.tsv ]] || fail "the cancelled job left results"
[[ $(cat results/status/* | grep -cx 0) == 19 ]] || fail "the other families did not all finish"

timeout 300 "${workflow[@]}" >second.log 2>&1 || fail "the run did not resume"
[[ $(cut -f 2 results/families.tsv | grep -cx 'done') == 20 ]] || fail "the table lacks a family"
[[ $(squeue --noheader --states=all | wc -l) == 21 ]] || fail "the second run did not submit just one job"
for request in %m %l; do
  [[ $(jobs_of large $request | head -n 1) != "$(jobs_of small2 $request)" ]] || fail "the request $request is the same at any size"
done
echo "slurm-test: 20 families are done, one of them after it was cancelled"
