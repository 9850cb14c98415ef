# Roihu (CSC): 384 cores a node. Partitions: test 15 min; small 72 h, 1 node; medium 36 h, 1-6 nodes;
# large 36 h, 6-60 nodes. Medium and large give whole nodes.
module load python-data
export MPICC=mpicc
export SLURM_MPI_TYPE=pmix  # for Open MPI
export SBATCH_PARTITION=small
