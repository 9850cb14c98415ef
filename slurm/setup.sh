#!/bin/bash -l
# Installs entworm under PREFIX, against the cluster's own MPI. Run it once, on a login node:
#
#   slurm/setup.sh slurm/sites/roihu.sh /projappl/PROJECT/entworm
set -eo pipefail

if (($# != 2)) || [[ ! -f $1 ]]; then
    echo "usage: $0 SITE_FILE PREFIX, with a file like those in $(dirname "$0")/sites" >&2
    exit 2
fi
prefix=$(realpath --canonicalize-missing "$2")
source "$1"

python3 -m venv --system-site-packages "$prefix"
# Built here, so that it is linked to the MPI of the loaded modules and to no other.
"$prefix/bin/python" -m pip install --no-cache-dir --ignore-installed --no-binary=mpi4py "mpi4py>=4.1"
"$prefix/bin/python" -m pip install "$(realpath "$(dirname "$0")/..")"

{
    cat "$1"
    printf 'source %q\n' "$prefix/bin/activate"
} >"$prefix/activate.sh"
echo "Installed. Before sbatch, and before any entworm command: source $prefix/activate.sh"
