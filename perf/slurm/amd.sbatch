#!/usr/bin/env bash
# AMD nodes, with one rank for each GPU die. Set the counts, the partition and the modules for your cluster, then:
#   sbatch perf/slurm/amd.sbatch CASE OUTPUT
# Submit it again to continue a run that the time limit stopped.
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=8
#SBATCH --gpus-per-node=8
#SBATCH --cpus-per-task=1
#SBATCH --time=12:00:00
#SBATCH --signal=USR1@600
set -euo pipefail

export OMP_NUM_THREADS=$SLURM_CPUS_PER_TASK OMP_PLACES=cores OMP_PROC_BIND=close
# With Cray's MPICH, to send from device memory: export MPICH_GPU_SUPPORT_ENABLED=1

resume=()
[[ ! -e $2/checkpoint.h5 ]] || resume=(--resume)
srun --cpus-per-task="$SLURM_CPUS_PER_TASK" build/hip/ebullio run "$1" --output "$2" "${resume[@]}"

# A scaling study in the same allocation:
#   perf/scaling.py weak --program build/hip/ebullio --launcher 'srun -n {ranks} -c {threads}' \
#     --threads '' --ranks 1,8,32 --cells 384,384,384
