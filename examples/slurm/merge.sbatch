#!/bin/sh
#SBATCH --job-name=crt-merge
# Runs after the array that submit.sh starts. The results appear whole or not at all.
set -eu
crt merge "$1"/*.shard --format json > "$1/results.partial"
mv "$1/results.partial" "$1/results.json"
