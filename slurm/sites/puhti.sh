# Puhti (CSC; closed in July 2026): 40 cores a node. Partitions: test 15 min; small 3 days, 1 node;
# large 3 days, 26 nodes.
module load python-data
export MPICC=mpicc
export SBATCH_PARTITION=small
