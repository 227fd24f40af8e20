#!/bin/sh
#SBATCH --job-name=crt-shard
#SBATCH --cpus-per-task=1
# One task of the array that submit.sh starts.
#
#   shard.sbatch SHARDS[:TASKS] FOLDER SCENARIO [options of crt simulate]
#
# With fewer tasks than shards, task I runs shards I, I + TASKS, I + 2 TASKS and so on.
set -eu
shards=${1%:*}
tasks=${1#*:}
folder=$2
shift 2
for shard in $(seq "$SLURM_ARRAY_TASK_ID" "$tasks" "$shards"); do
    crt simulate "$@" --threads "${SLURM_CPUS_PER_TASK:-1}" --shard "$shard/$shards" --out "$folder/$shard.shard"
done
