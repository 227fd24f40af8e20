#!/bin/sh
# Runs one simulation as a Slurm job array, and merges it once every shard is done.
#
#   submit.sh [--gpu] SHARDS FOLDER SCENARIO [options of crt simulate]
#
# With --gpu, each task asks for one GPU and runs on it.
# The results land in FOLDER/results.json. After a failure, run the same command again: finished shards are kept.
# crt must be on the PATH, and FOLDER on a file system that all nodes share. sbatch's own SBATCH_* variables, such as
# SBATCH_PARTITION and SBATCH_TIMELIMIT, apply.
set -eu
refuse() {
    echo "$1" >&2
    exit 2
}

gpu=
if [ "${1:-}" = --gpu ]; then
    gpu=yes
    shift
fi
[ $# -ge 3 ] || refuse "usage: submit.sh [--gpu] SHARDS FOLDER SCENARIO [options of crt simulate]"
here=$(dirname "$0")
submission="$(date -u +%FT%TZ), process $$: $*"
shards=$1
folder=$2
shift 2
case $shards in
    "" | 0* | *[!0-9]*) refuse "SHARDS must be a whole number from 1, not '$shards'." ;;
esac

# An array's indices lie below MaxArraySize, and max_array_tasks may allow fewer still.
configuration=$(scontrol show config)
size=$(echo "$configuration" | sed -n 's/^MaxArraySize *= *\([0-9]*\).*/\1/p')
most=$(echo "$configuration" | sed -n 's/^SchedulerParameters.*max_array_tasks=\([0-9]*\).*/\1/p')
tasks=$(printf '%s\n' "$shards" $((${size:-1001} - 1)) "${most:-$shards}" | sort -n | head -n 1)
[ "$tasks" -ge 1 ] || refuse "This Slurm allows no job arrays. Run each crt simulate --shard I/N as a job of its own."
if [ "$tasks" -lt "$shards" ]; then
    echo "An array here has at most $tasks tasks, so each runs up to $(((shards + tasks - 1) / tasks)) shards in turn." >&2
fi

# From here on, a results.json is this submission's.
mkdir -p "$folder"
printf '%s\n' "$submission" > "$folder/submission.txt"
if [ -e "$folder/results.json" ]; then
    mv "$folder/results.json" "$folder/superseded.json"
    echo "The earlier results are now in $folder/superseded.json." >&2
fi

# Slurm shows a task only the GPU that it was given, which is therefore device 0 on every node.
array=$(sbatch --parsable --array="1-$tasks" --output="$folder/%a.log" ${gpu:+--gres=gpu:1} \
    "$here/shard.sbatch" "$shards:$tasks" "$folder" "$@" ${gpu:+--device 0})
sbatch --dependency="afterok:${array%%;*}" --kill-on-invalid-dep=yes --output="$folder/merge.log" \
    "$here/merge.sbatch" "$folder" "$submission"
