# A profile for Snakemake 7, which submits each family to Slurm. docs/workflow.md explains it.
cluster: >-
  sbatch --parsable --job-name=rnamf-{wildcards.key} --output=.snakemake/slurm-%j.log
  --cpus-per-task={threads} --mem={resources.mem_mb} --time={resources.minutes}
cluster-status: status.sh
cluster-cancel: scancel
jobs: 200
keep-going: true
latency-wait: 60
rerun-incomplete: true
