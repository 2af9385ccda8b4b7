# shellcheck shell=bash disable=SC2154
# Cluster deploy mode, and Spark Connect. Part of ../vantage, whose variables it shares.

# refuse_connect WHAT
refuse_connect() {
  fail 2 "$1 asks for Spark Connect, but Vantage needs a classic session; remove it, and name the cluster with --master"
}

check_classic() {
  [[ -z $(setting spark.remote) ]] || refuse_connect spark.remote
  [[ -z $(spark_variable SPARK_REMOTE) ]] || refuse_connect SPARK_REMOTE
  # These only choose the API of a driver that is ours anyway.
  unset SPARK_REMOTE SPARK_CONNECT_MODE
  [[ -z $(setting spark.api.mode) ]] || confs+=(spark.api.mode=classic)
}

# insist KEY VALUE
insist() {
  local chosen
  chosen=$(setting "$1")
  if [[ -n $chosen && $chosen != "$2" ]]; then
    echo "note: $1 is set to $2, so that the exit status is the job's" >&2
  fi
  confs+=("$1=$2")
}

# Makes spark-submit stay until the driver ends. Its REST client never does.
wait_for_driver() {
  case $master in
    yarn) insist spark.yarn.submit.waitAppCompletion true ;;
    k8s://*) insist spark.kubernetes.submission.waitAppCompletion true ;;
    spark://*)
      insist spark.standalone.submit.waitAppCompletion true
      insist spark.master.rest.enabled false
      ;;
  esac
}

# Runs the spark-submit command that is given, under ClusterLauncher.
exec_in_cluster() {
  local java_home hadoop here=$jar
  # The driver's jar may be out of this machine's reach.
  if [[ $here == *:/* ]]; then
    here=$own_jar
    ! is_checkout || build_if_stale
    [[ -f $here ]] || fail 2 "the job jar $here does not exist"
  fi
  client_options=''
  add_client_option "-Dlog4j2.configurationFile=$root/conf/log4j2-submit.properties"
  [[ -z $verbose ]] || add_client_option -Dvantage.log.level=info
  name_the_user "$here"
  export SPARK_SUBMIT_OPTS="$SPARK_SUBMIT_OPTS$client_options"
  java_home=$(spark_variable JAVA_HOME)
  hadoop=$(spark_variable SPARK_DIST_CLASSPATH)
  exec "${java_home:+$java_home/bin/}java" -Xmx128m -XX:TieredStopAtLevel=1 \
    -cp "$here:$SPARK_HOME/jars/*${hadoop:+:$hadoop}" \
    org.vantageknn.spark.cli.ClusterLauncher "$master" $# "$@" "${job[@]}"
}
