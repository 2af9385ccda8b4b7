#!/usr/bin/env bash
# Example: adds a day's rows to an index and erases some others in one commit, finds the new rows'
# neighbours, and removes replaced files. A day may have no rows.
#   REPLACE=yes ERASE=hdfs:///erase/2026-01-31 \
#     nightly.sh hdfs:///index hdfs:///topics/2026-01-31 hdfs:///neighbors/2026-01-31 --master yarn
#
#   REPLACE   if set, a row whose id is in the index replaces it
#   ERASE     a list of the ids to delete, which may be empty
#   COMPACT   if set, deleted rows are also taken out of the files. That rewrites every shard that
#             has changes, so set it weekly, or as your duty to erase demands. The old files go
#             with the first run that is 48 hours later.
#
# A scheduler may run it again after any failure, and the index ends up the same. The new rows are in
# the index when they are searched for, so each finds itself among its neighbours. Put options that
# only some of the commands take, such as exclude-self=true or groups=other, in a file for --config.
# That includes delete-id-column and delete-format, which say how to read ERASE.
set -eo pipefail
usage="usage: $0 INDEX NEW_ROWS OUTPUT [options for all the commands]"
index=${1:?$usage} rows=${2:?$usage} output=${3:?$usage}
shift 3
vantage=$(dirname "$0")/vantage

"$vantage" append --index "$index" --data "$rows" ${REPLACE:+--replace} ${ERASE:+--delete-ids "$ERASE"} "$@"
if [[ -n $COMPACT ]]; then
  "$vantage" compact --index "$index" "$@"
fi
"$vantage" query --index "$index" --queries "$rows" --output "$output" --overwrite "$@"
"$vantage" clean --index "$index" --older-than-hours 48 "$@"
