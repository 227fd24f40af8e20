#!/bin/sh
# Starts a one-node Slurm, whose arrays have at most three tasks, and submits a simulation in five shards. It takes one
# shard away and submits it again, copies FOLDER/out to FOLDER/resumed, and then submits it with another seed.
# Run as root in namespaces of its own, where loopback is the only network:
#   unshare --net --uts sh tests/slurm/run.sh FOLDER SCENARIO [options]
# With GPUS=N the node has that many, for a stand-in driver to serve, and the simulation is submitted to them once,
# in three shards.
set -eu
folder=$1
shift
ip link set lo up
# getaddrinfo resolves no IPv4 name on a machine whose only IPv4 address is 127.0.0.1.
ip address add 127.0.0.2/8 dev lo
hostname localhost
mkdir -p "$folder/state" "$folder/spool"
export SLURM_CONF="$folder/slurm.conf"
cat > "$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$folder/munge.socket
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MaxArraySize=4
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=3 ${GPUS:+Gres=gpu:$GPUS}
PartitionName=main Nodes=localhost Default=YES
${GPUS:+GresTypes=gpu}
CONF
for gpu in $(seq "${GPUS:-0}"); do
    # Slurm wants a device file for each.
    ln -s /dev/null "$folder/gpu$((gpu - 1))"
    echo "Name=gpu File=$folder/gpu$((gpu - 1)) Flags=nvidia_gpu_env" >> "$folder/gres.conf"
done

daemons=
finish() {
    status=$?
    [ $status = 0 ] || tail -n 20 "$folder"/*.log "$folder"/out/*.log >&2 || true
    kill $daemons || true
    wait
    exit $status
}
trap finish EXIT

await() {
    deadline=$(($(date +%s) + 180))
    while [ "$(date +%s)" -lt $deadline ]; do
        if "$@"; then return 0; fi
        sleep 0.2
    done
    echo "gave up waiting for: $*" >&2
    return 1
}
idle() { [ "$(timeout 5 sinfo --noheader --format=%t 2>/dev/null)" = idle ]; }
drained() { [ "$(timeout 5 squeue --format=%i 2>/dev/null)" = JOBID ]; }

(umask 077; head -c 128 /dev/urandom > "$folder/munge.key")
munged --foreground --force --socket="$folder/munge.socket" --key-file="$folder/munge.key" \
    --pid-file="$folder/munge.pid" --seed-file="$folder/munge.seed" > "$folder/munged.log" 2>&1 &
daemons=$!
await test -S "$folder/munge.socket"
slurmctld -D > "$folder/slurmctld.log" 2>&1 &
daemons="$! $daemons"
slurmd -D -N localhost > "$folder/slurmd.log" 2>&1 &
daemons="$! $daemons"
await idle

submit() {
    examples/slurm/submit.sh "$@"
    await drained
}
if [ -n "${GPUS:-}" ]; then
    submit --gpu 3 "$folder/out" "$@"
    test -e "$folder/out/results.json"
else
    submit 5 "$folder/out" "$@"
    rm "$folder/out/results.json" "$folder/out/5.shard"
    submit 5 "$folder/out" "$@"
    cp -r "$folder/out" "$folder/resumed"
    submit 5 "$folder/out" "$@" --seed 2
fi
