# Needs snakemake-executor-plugin-slurm.
executor: slurm
jobs: 100
# A shard that is killed, for example at its time limit, goes on from its saved replicates.
retries: 2
latency-wait: 60
