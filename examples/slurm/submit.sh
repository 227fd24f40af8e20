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
task=shard.sbatch
if [ "${1:-}" = --gpu ]; then
    task=gpu-shard.sbatch
    shift
fi
[ $# -ge 3 ] || { echo "usage: submit.sh [--gpu] SHARDS FOLDER SCENARIO [options of crt simulate]" >&2; exit 2; }
here=$(dirname "$0")
shards=$1
folder=$2
shift 2
mkdir -p "$folder"
array=$(sbatch --parsable --array="1-$shards" --output="$folder/%a.log" "$here/$task" "$shards" "$folder" "$@")
sbatch --dependency="afterok:${array%%;*}" --kill-on-invalid-dep=yes --output="$folder/merge.log" "$here/merge.sbatch" "$folder"
