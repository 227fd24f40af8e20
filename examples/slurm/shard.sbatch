#!/bin/sh
#SBATCH --job-name=crt-shard
#SBATCH --cpus-per-task=1
# One task of the array that submit.sh starts.
set -eu
shards=$1
folder=$2
shift 2
exec crt simulate "$@" --threads "${SLURM_CPUS_PER_TASK:-1}" \
    --shard "$SLURM_ARRAY_TASK_ID/$shards" --out "$folder/$SLURM_ARRAY_TASK_ID.shard"
