#!/bin/bash
# Runs a job to its end, through as many allocations as that takes. After `source PREFIX/activate.sh`:
#
#   sbatch --account=PROJECT --ntasks=40 --time=12:00:00 slurm/entworm.sbatch JOB.yaml DIR [options of entworm run]
#
# ENTWORM_REQUEUES (default 20) bounds how often it returns to the queue.
#SBATCH --job-name=entworm
#SBATCH --output=entworm-%j.log
#SBATCH --mem-per-cpu=2G
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --signal=USR1@20

if (($# < 2)); then
    echo "usage: sbatch [options] entworm.sbatch JOB.yaml DIR [options of entworm run]" >&2
    exit 2
fi
job=$1 out=$2
shift 2
restarts=${SLURM_RESTART_COUNT:-0}
# The plain number of an array's last task would name the whole array.
id=${SLURM_ARRAY_JOB_ID:+${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID}
id=${id:-$SLURM_JOB_ID}
if [[ $ENTWORM_SEED_ARRAY ]]; then  # set by seeds.sh
    out=$out/seed$SLURM_ARRAY_TASK_ID
    set -- --seed "$SLURM_ARRAY_TASK_ID" "$@"
fi

ask_slurm() { squeue --noheader --jobs="$id" --format="$1"; }

# The run gets its own deadline, because Slurm's signal is lost if it comes before the ranks have started.
left=$(ask_slurm %L)
case $left in
    0:00 | INVALID) left=0:01 ;;  # already over; 0 would mean no limit
    [0-9]*) ;;
    *) left=UNLIMITED ;;
esac

echo "$(date '+%F %T') allocation $((restarts + 1)), time left $left"
# In a container, `entworm` is a script that a signal would kill, and Slurm may signal nothing below it. So each task
# is this relay: it starts the command with the signals ignored, and passes them on to the command's whole group.
relay='
    trap "" USR1 TERM
    set -m; entworm "$@" & rank=$!; set +m
    for name in USR1 TERM INT; do trap "interrupted=1; kill -$name -- -$rank 2>/dev/null" $name; done
    while interrupted=; wait $rank; status=$?; [[ $interrupted && $status -gt 128 ]]; do :; done
    exit $status'
# The ranks end together, so --wait acts only if one has crashed. A site's KillOnBadExit would take exit 75 for a crash.
launch() { srun --wait=60 --kill-on-bad-exit=0 bash -c "$relay" relay "$@"; }
launch run "$job" --out "$out" --walltime "$left" "$@"
status=$?

# A lost node can make the ranks fail before Slurm notices the loss.
nodes_answer() {
    timeout 60 srun --overlap --mpi=none --nodes="$SLURM_JOB_NUM_NODES" --ntasks="$SLURM_JOB_NUM_NODES" true
}

# 75: stopped with everything saved. 128 + USR1: the signal came while the task was starting.
case $status in
    0 | 2) exit "$status" ;;
    75 | $((128 + $(kill -l USR1)))) ;;
    *) nodes_answer && exit "$status" ;;
esac
# The ranks of a cancelled job save and exit with 75 too.
state=$(ask_slurm %T)
if [[ $state && $state != RUNNING ]]; then
    exit 75
fi
if ((restarts < ${ENTWORM_REQUEUES:-20})) && scontrol requeue "$id"; then
    exit 0
fi
echo "The job is unfinished after $((restarts + 1)) allocations. Submit it again to go on. Results so far:"
launch gather "$out"
exit 75
