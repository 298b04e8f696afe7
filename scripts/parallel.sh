#!/usr/bin/env bash
# Runs `baer enumerate`, `count --all` or `canon` in parts with GNU parallel, and merges them into FOLDER/all.jsonl.
#
#     scripts/parallel.sh FOLDER PARTS enumerate --q 3 --n 6 --m 4
#     scripts/parallel.sh FOLDER PARTS canon groups.jsonl
#
# After a stop, the same command goes on. Options for GNU parallel go in the variable PARALLEL: with a shared
# file system, PARALLEL='--sshloginfile hosts --workdir .' uses other machines. BAER names the binary.
set -euo pipefail
if [[ $# -lt 4 || ! $2 =~ ^[1-9][0-9]*$ || ! $3 =~ ^(enumerate|count|canon)$ ]]; then
    echo "usage: $0 FOLDER PARTS enumerate|count|canon ARGUMENT..." >&2
    exit 2
fi
folder=$1 parts=$2 baer=${BAER:-baer}
shift 2
# shellcheck source=scripts/folder.sh
source "$(dirname "$0")/folder.sh"
claim "$folder" "$parts" "$@"

job=("$baer" "$@" --threads 1 --quiet)
[[ $1 == canon ]] || job+=(--resume)
seq 0 $((parts - 1)) |
    parallel --quote --joblog "$folder/jobs.log" --resume-failed "${job[@]}" --shard "{}/$parts" -o "$folder/part-{}.jsonl"
"$baer" merge "$folder"/part-*.jsonl -o "$folder/all.jsonl"
