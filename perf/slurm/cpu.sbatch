#!/usr/bin/env bash
# CPU nodes, with one rank for each memory domain. Set the counts, the partition and the modules for your cluster, then:
#   sbatch perf/slurm/cpu.sbatch CASE OUTPUT
# Submit it again to continue a run that the time limit stopped.
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=8
#SBATCH --cpus-per-task=16
#SBATCH --time=12:00:00
#SBATCH --signal=USR1@600
set -euo pipefail

export OMP_NUM_THREADS=$SLURM_CPUS_PER_TASK OMP_PLACES=cores OMP_PROC_BIND=close

resume=()
[[ ! -e $2/checkpoint.h5 ]] || resume=(--resume)
srun --cpus-per-task="$SLURM_CPUS_PER_TASK" build/openmp/ebullio run "$1" --output "$2" "${resume[@]}"

# A scaling study in the same allocation:
#   perf/scaling.py weak --program build/openmp/ebullio --launcher 'srun -n {ranks} -c {threads}' \
#     --threads '' --ranks 1,8,32 --threads-per-rank 16
