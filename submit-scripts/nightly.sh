#!/usr/bin/env bash
# Example: adds a day's rows to an index, finds their neighbours, and removes replaced files.
#   nightly.sh hdfs:///index hdfs:///topics/2026-01-31 hdfs:///neighbors/2026-01-31 --master yarn
# A scheduler may run it again after any failure: appending the same input twice changes nothing.
# The new rows are in the index by then, so each finds itself among its neighbours.
set -eo pipefail
usage="usage: $0 INDEX NEW_ROWS OUTPUT [options for all three commands]"
index=${1:?$usage} rows=${2:?$usage} output=${3:?$usage}
shift 3
vantage=$(dirname "$0")/vantage

"$vantage" append --index "$index" --data "$rows" "$@"
"$vantage" query --index "$index" --queries "$rows" --output "$output" --overwrite "$@"
"$vantage" clean --index "$index" --older-than-hours 48 "$@"
