#!/usr/bin/env bash
# Example: the k-NN graph of a corpus on a standalone Spark cluster.
#   SPARK_HOME=/opt/spark standalone.sh spark://master:7077 hdfs:///topics hdfs:///neighbors
# The driver runs here, so every worker must be able to reach this machine.
set -eo pipefail
usage="usage: $0 MASTER DATA OUTPUT [options]"

exec "$(dirname "$0")/vantage" knn --master "${1:?$usage}" \
  --driver-memory 2g --executor-memory "${EXECUTOR_MEMORY:-8g}" \
  --data "${2:?$usage}" --distance kl --output "${3:?$usage}" "${@:4}"
