#!/usr/bin/env bash
# Submits `baer enumerate`, `count --all` or `canon` to Slurm as a job array, and a last job that merges the parts into
# FOLDER/all.jsonl. FOLDER must be on a file system that the nodes share.
#
#     SBATCH_PARTITION=long SBATCH_TIMELIMIT=12:00:00 scripts/slurm.sh FOLDER PARTS enumerate --q 3 --n 6 --m 5
#
# If tasks run out of time or fail, submit the same command again: each part of a census goes on from its
# checkpoint. BAER names the binary, and CPUS the cores of a task.
set -euo pipefail
if [[ $# -lt 4 || ! $2 =~ ^[1-9][0-9]*$ || ! $3 =~ ^(enumerate|count|canon)$ ]]; then
    echo "usage: $0 FOLDER PARTS enumerate|count|canon ARGUMENT..." >&2
    exit 2
fi
folder=$1 parts=$2 baer=${BAER:-baer} cpus=${CPUS:-1}
shift 2
# shellcheck source=scripts/folder.sh
source "$(dirname "$0")/folder.sh"
claim "$folder" "$parts" "$@"

job=("$baer" "$@" --threads "$cpus")
[[ $1 == canon ]] || job+=(--resume)
prefix=$(printf %q "$folder/part-")
array=$(sbatch --parsable --job-name=baer --array="0-$((parts - 1))" --cpus-per-task="$cpus" --requeue \
    --output="$folder/part-%a.log" --open-mode=append <<SCRIPT
#!/usr/bin/env bash
exec $(printf '%q ' "${job[@]}") --shard "\$SLURM_ARRAY_TASK_ID/$parts" -o $prefix"\$SLURM_ARRAY_TASK_ID.jsonl"
SCRIPT
)

# The merge runs however the tasks ended, so that its log names the parts that are missing.
sbatch --job-name=baer-merge --dependency="afterany:${array%%;*}" --output="$folder/merge.log" <<SCRIPT
#!/usr/bin/env bash
exec $(printf %q "$baer") merge $prefix*.jsonl -o $(printf %q "$folder/all.jsonl")
SCRIPT
