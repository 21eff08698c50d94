#!/bin/sh
# Joins NAME.0.csv to NAME.(N-1).csv, from `sphere_solver --part I/N`, into NAME.csv:
#
#     sh examples/join_parts.sh NAME.csv N
#
# It counts where a wildcard would sort 10 before 2, and would pass over a missing part.
# For .npy, numpy.concatenate does the same.
set -eu
name=${1%.csv} parts=$2
for part in $(seq 0 $((parts - 1))); do
    [ -f "$name.$part.csv" ] || { echo "$name.$part.csv is missing" >&2; exit 1; }
done
{
    head -n 1 -- "$name.0.csv"
    for part in $(seq 0 $((parts - 1))); do
        tail -n +2 -- "$name.$part.csv"
    done
} >"$name.csv"
