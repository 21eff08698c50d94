#!/bin/sh
# A sweep in N shares with GNU parallel, and the table joined from them:
#
#     sh examples/sweep_parallel.sh configs/colloid.cfg colloid.csv 8
#
# On one machine, sphere_solver's own threads do as well. For several machines that share this
# directory, set PARALLEL='--sshloginfile hosts --workdir .' first.
set -eu
config=$1 table=$2 parts=$3
seq 0 $((parts - 1)) | parallel --quote sphere_solver "$config" --quiet --threads 1 --part "{}/$parts"
sh "$(dirname "$0")/join_parts.sh" "$table" "$parts"
