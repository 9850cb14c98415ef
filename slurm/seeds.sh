#!/bin/bash
# Runs a job once for each seed, as a Slurm array, and merges the folders when all have ended. On a login node:
#
#   slurm/seeds.sh 1-8 JOB.yaml DIR --account=PROJECT --ntasks=40 --time=12:00:00
#
# The seeds are spelled as for `sbatch --array`, and the options go to sbatch. Seed S runs in DIR/seedS, and the results
# are in DIR/merged. The same command goes on with what is unfinished, and more seeds add to the results.
# The merge takes one core. It gets only the options that say who pays and where, and those in ENTWORM_MERGE_OPTIONS.
set -eo pipefail

range='[0-9]{1,18}(-[0-9]{1,18}(:[1-9][0-9]*)?)?'
if (($# < 3)) || [[ ! $1 =~ ^$range(,$range)*(%[0-9]+)?$ ]]; then
    echo "usage: $0 SEEDS JOB.yaml DIR [options of sbatch], with seeds like 1-8 or 1,5,9" >&2
    exit 2
fi
spelled=$1 job=$2 out=$3
shift 3

# The tasks are numbered from 1 whatever the seeds, because Slurm limits an array's numbers, by default to 1000.
seeds=()
for each in $(tr , ' ' <<<"${spelled%\%*}"); do
    IFS=-: read -r first last step <<<"$each"
    for ((seed = 10#$first; seed <= 10#${last:-$first} && ${#seeds[@]} <= 10000; seed += ${step:-1})); do
        [[ " ${seeds[*]} " == *" $seed "* ]] || seeds+=("$seed")
    done
done
if ((${#seeds[@]} == 0 || ${#seeds[@]} > 10000)); then
    echo "$0: $spelled must name from 1 to 10000 seeds" >&2
    exit 2
fi
at_once=${spelled#"${spelled%\%*}"}

shared=() options=("$@")
for ((i = 0; i < ${#options[@]}; i++)); do
    case ${options[i]} in
        --account=* | --chdir=* | --clusters=* | -[ADM]?*) shared+=("${options[i]}") ;;
        --account | --chdir | --clusters | -[ADM]) shared+=("${options[@]:i:2}") ;;
    esac
done
read -ra own <<<"$ENTWORM_MERGE_OPTIONS"

script=$(dirname "$0")/entworm.sbatch
array=$(ENTWORM_SEEDS="${seeds[*]}" sbatch --parsable "$@" --array="1-${#seeds[@]}$at_once" "$script" "$job" "$out")
array=${array%;*}
merge=$(sbatch --parsable "${shared[@]}" "${own[@]}" --dependency="afterany:$array" <<SCRIPT
#!/bin/bash
#SBATCH --job-name=entworm-merge
#SBATCH --output=entworm-%j.log
#SBATCH --ntasks=1
#SBATCH --mem-per-cpu=4G
#SBATCH --time=2:00:00
out=$(printf %q "$out")
# With a folder for each seed, the merge names those that never ran.
for seed in ${seeds[*]}; do mkdir -p "\$out/seed\$seed"; done
entworm merge "\$out"/seed*/ --out "\$out/merged" && entworm report "\$out/merged"
SCRIPT
)
echo "Submitted the array $array, and job ${merge%;*}, which merges it into $out/merged"
