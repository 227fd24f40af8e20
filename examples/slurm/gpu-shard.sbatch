#!/bin/sh
#SBATCH --job-name=crt-gpu-shard
#SBATCH --cpus-per-task=1
#SBATCH --gres=gpu:1
# One task of the array that submit.sh --gpu starts. Slurm shows a task only the GPU that it was given, which is
# therefore device 0 on every node.
set -eu
shards=$1
folder=$2
shift 2
exec crt simulate "$@" --device 0 --threads "${SLURM_CPUS_PER_TASK:-1}" \
    --shard "$SLURM_ARRAY_TASK_ID/$shards" --out "$folder/$SLURM_ARRAY_TASK_ID.shard"
