#!/bin/sh
# Submits `strahler compare` as an array job, and a job that merges the shards once all have ended.
# Prints the id of the merging job, whose output is FOLDER/summary.txt.
#
#   submit.sh SHARDS FOLDER [sbatch options] -- [compare options] PATH…
set -eu

usage() {
  echo "usage: submit.sh SHARDS FOLDER [sbatch options] -- [compare options] PATH..." >&2
  exit 2
}

[ $# -ge 4 ] || usage
case $1 in "" | 0* | *[!0-9]*) usage ;; esac
SHARDS=$1
STRAHLER_OUT=$2
shift 2
# Under --export=NONE a job gets neither our variables nor our PATH, so everything goes to it as an argument.
program=$(command -v "${STRAHLER:-strahler}") || program=${STRAHLER:-strahler}
node=$(command -v node) || node=
quote() { printf "'%s'" "$(printf %s "$1" | sed "s/'/'\\\\''/g")"; }
case " $* " in *" -- "?*) ;; *) usage ;; esac
job=$(dirname "$0")/compare.sbatch
mkdir -p -- "$STRAHLER_OUT"
# In the name of an output file Slurm expands each %.
logs=$(printf %s "$STRAHLER_OUT" | sed 's/%/%%/g')

# The job script takes the place of the first `--`.
submit_shards() {
  placed=
  for word; do
    shift
    if [ "$word" = -- ] && [ -z "$placed" ]; then
      placed=yes
      set -- "$@" "$job" --shards "$SHARDS" --strahler "$program" --path "${node%/*}" --out "$STRAHLER_OUT"
    else
      set -- "$@" "$word"
    fi
  done
  sbatch --parsable --array="1-$SHARDS" --output="$logs/shard-%a.log" "$@"
}

# It takes the same sbatch options, for their partition and account.
submit_merge() {
  past=
  for word; do
    shift
    [ "$word" != -- ] || past=yes
    [ -n "$past" ] || set -- "$@" "$word"
  done
  sbatch --parsable "$@" --job-name=strahler-merge --dependency="afterany:$shards" --output="$logs/summary.txt" \
    --wrap="${node:+PATH=$(quote "${node%/*}"):\$PATH }exec $(quote "$program") compare --merge $(quote "$STRAHLER_OUT")"
}

shards=$(submit_shards "$@")
shards=${shards%%;*}
submit_merge "$@"
