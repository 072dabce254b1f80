#!/bin/sh
# Tells Snakemake how a Slurm job stands, so that it does not wait for one that was cancelled. It needs no accounting database.
state=$(squeue --noheader --states=all --format=%T --jobs="${1%%;*}" 2>&1)
case $state in
  # Slurm forgets a job some minutes after its end. Snakemake then goes by the job's output.
  COMPLETED | '' | *'Invalid job id'*) echo success ;;
  BOOT_FAIL | CANCELLED | DEADLINE | FAILED | NODE_FAIL | OUT_OF_MEMORY | PREEMPTED | TIMEOUT) echo failed ;;
  *) echo running ;;
esac
