#!/bin/bash
# Runs a job once for each seed, as a Slurm array, and merges the folders when all have ended. On a login node:
#
#   slurm/seeds.sh 1-8 JOB.yaml DIR --account=PROJECT --ntasks=40 --time=12:00:00
#
# The seeds are spelled as for `sbatch --array`, and the options go to sbatch. Seed S runs in DIR/seedS, and the results
# are in DIR/merged. The same command goes on with what is unfinished, and more seeds add to the results.
set -eo pipefail

if (($# < 3)); then
    echo "usage: $0 SEEDS JOB.yaml DIR [options of sbatch]" >&2
    exit 2
fi
seeds=$1 job=$2 out=$3
shift 3

array=$(ENTWORM_SEED_ARRAY=1 sbatch --parsable "$@" --array="$seeds" "$(dirname "$0")/entworm.sbatch" "$job" "$out")
array=${array%;*}
merge=$(sbatch --parsable "$@" --nodes=1 --ntasks=1 --dependency="afterany:$array" <<SCRIPT
#!/bin/bash
#SBATCH --job-name=entworm-merge
#SBATCH --output=entworm-%j.log
#SBATCH --mem-per-cpu=4G
out=$(printf %q "$out")
entworm merge "\$out"/seed*/ --out "\$out/merged"
SCRIPT
)
echo "Submitted the array $array, and job ${merge%;*}, which merges it into $out/merged"
