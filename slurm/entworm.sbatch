#!/bin/bash
# Runs a job to its end, through as many allocations as that takes. After `source PREFIX/activate.sh`:
#
#   sbatch --account=PROJECT --ntasks=40 --time=12:00:00 slurm/entworm.sbatch JOB.yaml DIR [options of entworm run]
#
# Each allocation ends with the results so far and their report. ENTWORM_REQUEUES (default 20) bounds
# how often it returns to the queue.
#SBATCH --job-name=entworm
#SBATCH --output=entworm-%j.log
#SBATCH --mem-per-cpu=1750M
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
if [[ $ENTWORM_SEEDS ]]; then  # seeds.sh lists them, and numbers its tasks from 1
    read -ra seeds <<<"$ENTWORM_SEEDS"
    out=$out/seed${seeds[SLURM_ARRAY_TASK_ID - 1]}
    set -- --seed "${seeds[SLURM_ARRAY_TASK_ID - 1]}" "$@"
fi

ask_slurm() { squeue --noheader --jobs="$id" --format="$1"; }

# Slurm spells the time left as [[DAYS-]H:]M:S. Without a limit, a year stands for it.
seconds_left() {
    local left
    left=$(ask_slurm %L)
    if [[ $left =~ ^(([0-9]+)-)?(([0-9]+):)?([0-9]+):([0-9]+)$ ]]; then
        local -a n=("${BASH_REMATCH[@]}")
        echo $((((10#${n[2]:-0} * 24 + 10#${n[4]:-0}) * 60 + 10#${n[5]}) * 60 + 10#${n[6]}))
    elif [[ $left == INVALID ]]; then
        echo 0
    else
        echo 31536000
    fi
}

echo "$(date '+%F %T') allocation $((restarts + 1)), time left $(ask_slurm %L)"
# In a container, `entworm` is a script that a signal would kill, and Slurm may signal nothing below it. So each task
# is this relay: it starts the command with the signals ignored, and passes them on to the command's whole group.
relay='
    trap "" USR1 TERM
    set -m; entworm "$@" & rank=$!; set +m
    for name in USR1 TERM INT; do trap "interrupted=1; kill -$name -- -$rank 2>/dev/null" $name; done
    while interrupted=; wait $rank; status=$?; [[ $interrupted && $status -gt 128 ]]; do :; done
    exit $status'
# The ranks end together, so --wait acts only if one has crashed. A site's KillOnBadExit would take exit 75 for a crash.
launcher=(srun --wait=60 --kill-on-bad-exit=0)

# The run gets its own deadline, because Slurm's signal is lost if it comes before the ranks have started.
# A twelfth of the time, or at most 14 minutes, is kept for the results and the report.
run_job() {
    local left
    left=$(seconds_left)
    left=$((left - (left < 10080 ? left / 12 : 840)))
    "${launcher[@]}" bash -c "$relay" relay run "$job" --out "$out" --walltime "0:$((left > 0 ? left : 1))" "$@"
}

# This command must leave the time for a requeue.
in_time() {
    local left
    left=$(($(seconds_left) - 30))
    ((left > 0)) && timeout "$left" "$@"
}

# MPI's start can fail by chance. Then the status is none of entworm's own, and the folder has no record of the run.
records() { cat "$out/history/runs.jsonl" 2>/dev/null | wc -l; }
for try in 1 2 3; do
    before=$(records)
    run_job "$@"
    status=$?
    case $status in 0 | 1 | 2 | 75 | 127 | $((128 + $(kill -l USR1)))) break ;; esac
    [[ $(records) == "$before" && $(ask_slurm %T) == RUNNING ]] || break
    echo "Launch $try of at most 3 failed before any work, with status $status."
done

# A lost node can make the ranks fail before Slurm notices the loss.
nodes_answer() {
    timeout 60 srun --overlap --mpi=none --nodes="$SLURM_JOB_NUM_NODES" --ntasks="$SLURM_JOB_NUM_NODES" true
}

# 75: stopped with everything saved. 128 + USR1: the signal came while the task was starting.
case $status in
    0) in_time entworm report "$out"; exit 0 ;;
    2) exit 2 ;;
    75 | $((128 + $(kill -l USR1)))) ;;
    *) nodes_answer && exit "$status" ;;
esac
# The ranks of a cancelled job save and exit with 75 too.
state=$(ask_slurm %T)
if [[ $state && $state != RUNNING ]]; then
    exit 75
fi
if ((status == 75)); then
    in_time "${launcher[@]}" bash -c "$relay" relay gather "$out" && in_time entworm report "$out"
fi
if ((restarts < ${ENTWORM_REQUEUES:-20})) && scontrol requeue "$id"; then
    exit 0
fi
echo "The job is unfinished after $((restarts + 1)) allocations. Submit it again to go on."
exit 75
