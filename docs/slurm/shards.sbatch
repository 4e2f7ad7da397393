#!/bin/bash
# One scan as an array of 16 independent jobs, and a merge once all have succeeded:
#     job=$(sbatch --parsable shards.sbatch SCAN.yaml)
#     sbatch --dependency=afterok:$job --wrap 'floqscan merge SCAN.shard-*.h5 -o SCAN.h5'
# A job that is requeued or submitted again goes on from its journal.
#SBATCH --array=0-15
#SBATCH --gpus=1
#SBATCH --cpus-per-task=4
#SBATCH --time=04:00:00
#SBATCH --requeue

# The count is written out, so that --array=3,7 can repeat some of the same 16.
exec floqscan run "$1" --shard "$SLURM_ARRAY_TASK_ID/16" --resume
