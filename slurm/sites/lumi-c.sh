# LUMI-C: 128 cores a node. Partitions: debug 30 min; small 3 days, 4 nodes; standard 2 days, 512 nodes.
# srun's default suits Cray MPICH.
module load PrgEnv-gnu cray-python
export MPICC="cc -shared"
export SBATCH_PARTITION=small
