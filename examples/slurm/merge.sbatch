#!/bin/sh
#SBATCH --job-name=crt-merge
# Runs after the array that submit.sh starts. The results appear whole or not at all.
#
#   merge.sbatch FOLDER [SUBMISSION]
set -eu
folder=$1
partial=$folder/results.$$.partial
trap 'rm -f "$partial"' EXIT

# crt expands the pattern, since a long list of shards would not fit on a command line.
crt merge "$folder/*.shard" --format json > "$partial"

# An earlier submission may finish after a later one has failed, and its results must not pass for that one's.
if [ $# -ge 2 ] && [ "$2" != "$(cat "$folder/submission.txt")" ]; then
    echo "Another submission to $folder came after this one, so these results were not saved." >&2
    exit 1
fi
mv "$partial" "$folder/results.json"
