#!/bin/bash
# One scan over several nodes, with a rank for each GPU:  sbatch mpi.sbatch SCAN.yaml
# When time runs out, submit it again: it goes on from its journal.
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=4
#SBATCH --gpus-per-node=4
#SBATCH --cpus-per-task=4
#SBATCH --time=04:00:00

srun --mpi=pmix --kill-on-bad-exit floqscan run "$1" --resume
