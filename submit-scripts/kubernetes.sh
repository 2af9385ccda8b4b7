#!/usr/bin/env bash
# Example: queries an index on Kubernetes, with the driver in a pod.
#   SPARK_HOME=/opt/spark kubernetes.sh k8s://https://API:6443 IMAGE s3a://b/index s3a://b/queries s3a://b/out
# IMAGE is a Spark image with Java 17 or later, the connector for the file system, and
# vantage-job.jar in /opt/vantage.
set -eo pipefail
usage="usage: $0 MASTER IMAGE INDEX QUERIES OUTPUT [options]"
: "${SPARK_HOME:?must name a Spark with Kubernetes support}"

export VANTAGE_JAR=local:///opt/vantage/vantage-job.jar
exec "$(dirname "$0")/vantage" query --master "${1:?$usage}" --deploy-mode cluster --name vantage \
  --conf "spark.kubernetes.container.image=${2:?$usage}" \
  --conf "spark.kubernetes.namespace=${NAMESPACE:-default}" \
  --conf "spark.kubernetes.authenticate.driver.serviceAccountName=${SERVICE_ACCOUNT:-spark}" \
  --conf spark.executor.instances=8 --executor-cores 4 --executor-memory 8g --driver-memory 2g \
  --index "${3:?$usage}" --queries "${4:?$usage}" --output "${5:?$usage}" "${@:6}"
