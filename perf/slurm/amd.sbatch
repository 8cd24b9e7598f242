#!/usr/bin/env bash
# AMD nodes, with one rank for each GPU die. Set the counts, the partition and the modules for your cluster, then:
#   sbatch perf/slurm/amd.sbatch CASE OUTPUT
# Submit it again to continue a run that the time limit stopped.
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=8
#SBATCH --gpus-per-node=8
#SBATCH --cpus-per-task=1
#SBATCH --exclusive
#SBATCH --mem=0
#SBATCH --time=12:00:00
#SBATCH --signal=USR1@600
set -euo pipefail

export OMP_NUM_THREADS=$SLURM_CPUS_PER_TASK OMP_PLACES=cores OMP_PROC_BIND=close
# With Cray's MPICH, to send from device memory, link with -lmpi_gtl_hsa, and export MPICH_GPU_SUPPORT_ENABLED=1

again=()
if [[ -e $2/checkpoint.h5 ]]; then
  again=(--resume)
elif grep -qs '"status": "running"' "$2/run.json"; then # it was killed before its first checkpoint
  again=(--overwrite)
fi
# `srun --mpi=list` names the ways to start MPI. Cray's MPICH takes cray_shasta.
srun --mpi="${SLURM_MPI_TYPE:-pmix}" --cpus-per-task="$SLURM_CPUS_PER_TASK" "${EBULLIO:-build/hip/ebullio}" \
  run "$1" --output "$2" "${again[@]}"
