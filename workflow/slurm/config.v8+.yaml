# The profile for Snakemake 8 and later, which prefer this file to config.yaml. docs/workflow.md explains it.
# It needs snakemake-executor-plugin-cluster-generic.
executor: cluster-generic
cluster-generic-submit-cmd: >-
  sbatch --parsable --job-name=rnamf-{wildcards.key} --output=.snakemake/slurm-%j.log
  --cpus-per-task={threads} --mem={resources.mem_mb} --time={resources.minutes}
cluster-generic-status-cmd: status.sh
cluster-generic-cancel-cmd: scancel
jobs: 200
keep-going: true
latency-wait: 60
rerun-incomplete: true
