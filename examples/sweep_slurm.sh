#!/bin/sh
# A sweep as a Slurm job array. Each task runs one share, and writes NAME.I.csv:
#
#     sbatch examples/sweep_slurm.sh configs/colloid.cfg
#
# When all have ended, join the parts of each table:
#
#     sh examples/join_parts.sh colloid.csv 16
#
#SBATCH --job-name=sphere_solver
#SBATCH --array=0-15
#SBATCH --cpus-per-task=4
#SBATCH --time=01:00:00
set -eu
exec sphere_solver "$1" --quiet --threads "${SLURM_CPUS_PER_TASK:-1}" \
    --part "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_COUNT"
