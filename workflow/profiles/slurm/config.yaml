# snakemake --profile workflow/profiles/slurm
# Every node must see the project's folder and its environment at the same path.
executor: slurm
jobs: 32
max-threads: 1
latency-wait: 30
# Add your cluster's own, if it asks for them:
# default-resources:
#   slurm_account: your_account
#   slurm_partition: your_partition
