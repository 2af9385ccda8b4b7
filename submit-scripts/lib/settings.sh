# shellcheck shell=bash disable=SC2154
# Spark's settings as spark-submit will see them. Part of ../vantage, whose variables it shares.

# Prints a Java properties file as KEY=VALUE lines.
read_properties() {
  awk '
    { sub(/\r$/, ""); sub(/^[ \t]+/, "") }
    line == "" && /^([#!]|$)/ { next }
    match($0, /\\+$/) && RLENGTH % 2 { line = line substr($0, 1, length($0) - 1); next }
    {
      line = line $0
      key = line
      sub(/[ \t=:].*/, "", key)
      rest = substr(line, length(key) + 1)
      sub(/^[ \t]*[=:]?[ \t]*/, "", rest)
      sub(/[ \t]+$/, "", rest)
      value = ""
      while ((i = index(rest, "\\")) > 0) {
        value = value substr(rest, 1, i - 1) substr(rest, i + 1, 1)
        rest = substr(rest, i + 2)
      }
      print key "=" value rest
      line = ""
    }' <"$1"
}

# Prints the value that a key has so far. The last one wins.
setting() {
  local entry value=''
  for entry in "${file_settings[@]}" "${confs[@]}"; do
    [[ $entry != "$1="* ]] || value=${entry#*=}
  done
  printf '%s' "$value"
}

load_settings_file() {
  local entry
  while IFS= read -r entry; do
    file_settings+=("$entry")
  done < <(read_properties "$1")
}

# Reads the user's Spark configuration, and settles the master and the deploy mode.
load_user_settings() {
  spark_conf_dir=${SPARK_CONF_DIR:-$SPARK_HOME/conf}
  file_settings=()
  if [[ -z $properties_file || " ${submit[*]} " == *" --load-spark-defaults "* ]] &&
    [[ -f $spark_conf_dir/spark-defaults.conf ]]; then
    load_settings_file "$spark_conf_dir/spark-defaults.conf"
  fi
  if [[ -n $properties_file ]]; then
    [[ -f $properties_file ]] || fail 2 "--properties-file $properties_file does not exist"
    load_settings_file "$properties_file"
  fi
  master=${master:-$(setting spark.master)}
  master=${master:-$(spark_variable MASTER)}
  master=${master:-'local[*]'}
  deploy_mode=${deploy_mode:-$(setting spark.submit.deployMode)}
  deploy_mode=${deploy_mode:-$(spark_variable DEPLOY_MODE)}
  deploy_mode=${deploy_mode:-client}
}

# Prints an environment variable as spark-env.sh leaves it.
spark_variable() (
  set +e
  # shellcheck source=/dev/null
  [[ ! -f $spark_conf_dir/spark-env.sh ]] || . "$spark_conf_dir/spark-env.sh" >/dev/null 2>&1 </dev/null
  printf '%s' "${!1}"
)

# Takes those of a file's settings that the user has not made.
add_defaults() {
  local entry
  [[ -f $1 ]] || return 0
  while IFS= read -r entry; do
    [[ -n $(setting "${entry%%=*}") ]] || confs+=("$entry")
  done < <(read_properties "$1")
}
