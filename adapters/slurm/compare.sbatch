#!/bin/sh
#SBATCH --job-name=strahler-compare
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --requeue
#
# One shard of `strahler compare`. The arguments go to that command; STRAHLER names the executable.
#
#   sbatch --array=1-20 --cpus-per-task=2 --mem=5G compare.sbatch --out results LIA.set
#
# A task that is submitted again, or requeued, goes on where it stopped. To repeat some of the
# tasks alone, give the number of shards: SHARDS=20 sbatch --array=3,7 …
#
# Where a job gets no environment, as under --export=NONE, the arguments may begin with --shards N,
# --strahler EXECUTABLE and --path FOLDER, the folder that holds node.
set -eu

fail() {
  echo "compare.sbatch: $1" >&2
  exit 2
}

while [ $# -ge 2 ]; do
  case $1 in
    --shards) SHARDS=$2 ;;
    --strahler) STRAHLER=$2 ;;
    --path) export PATH="${2:+$2:}$PATH" ;;
    *) break ;;
  esac
  shift 2
done

[ -n "${SLURM_ARRAY_TASK_ID:-}" ] || fail "submit this as an array job: sbatch --array=1-N"
if [ -z "${SHARDS:-}" ]; then
  [ "$SLURM_ARRAY_TASK_MIN" = 1 ] && [ "$SLURM_ARRAY_TASK_MAX" = "$SLURM_ARRAY_TASK_COUNT" ] ||
    fail "the array must be 1-N, unless SHARDS gives N"
  SHARDS=$SLURM_ARRAY_TASK_COUNT
fi

exec "${STRAHLER:-strahler}" compare --shard "$SLURM_ARRAY_TASK_ID/$SHARDS" --cores "${SLURM_CPUS_PER_TASK:-1}" "$@"
