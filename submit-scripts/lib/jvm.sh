# shellcheck shell=bash disable=SC2154
# The driver's JVM: heap, start-up and noise. Part of ../vantage, whose variables it shares.

# Half of the machine's memory, or of the container's. Above 31 GB each reference doubles in size.
default_heap() {
  local mb limit file
  if [[ -r /proc/meminfo ]]; then
    mb=$(awk '/^MemTotal:/ { print int($2 / 1024) }' /proc/meminfo)
  else
    mb=$(($(sysctl -n hw.memsize 2>/dev/null || echo 0) / 1048576))
  fi
  for file in /sys/fs/cgroup/memory.max /sys/fs/cgroup/memory/memory.limit_in_bytes; do
    if [[ -r $file ]] && read -r limit <"$file" && [[ $limit =~ ^[0-9]{1,18}$ ]] &&
      ((limit / 1048576 < mb)); then
      mb=$((limit / 1048576))
    fi
  done
  mb=$((mb / 2))
  echo "$((mb < 1024 ? 1024 : mb > 31744 ? 31744 : mb))m"
}

# Adds one option, quoted as spark-submit splits them.
add_client_option() {
  local option=${1//\\/\\\\} quote='"'
  client_options+=" $quote${option//$quote/\\$quote}$quote"
}

# Whether the user gave the driver a JVM option that matches a regular expression.
user_chose() {
  [[ "$driver_options $(setting spark.driver.defaultJavaOptions) $(spark_variable SPARK_SUBMIT_OPTS)
    $JAVA_TOOL_OPTIONS $JDK_JAVA_OPTIONS $_JAVA_OPTIONS" =~ $1 ]]
}

add_logging_options() {
  # The JVM's warnings go to standard output by default, where they would spoil "--output -".
  if ! user_chose '-Xlog|-verbose'; then
    client_options+=" -Xlog:disable -Xlog:all=warning,cds*=off:stderr"
  fi
  if user_chose 'log4j2?\.configuration' || [[ -n $verbose && -f $spark_conf_dir/log4j2.properties ]]; then
    return
  fi
  add_client_option "-Dlog4j2.configurationFile=$root/conf/log4j2.properties"
  [[ -z $verbose ]] || add_client_option -Dvantage.log.level=info
}

add_local_jvm_options() {
  # A batch job wants throughput, not short pauses.
  user_chose 'Use[A-Za-z0-9]+GC' || client_options+=" -XX:+UseParallelGC"
  if [[ -n $own_spark ]] && ! user_chose 'Xshare|SharedArchive|ArchiveClasses'; then
    use_class_archive
  fi
}

# Loading Spark's classes takes most of a small job's time, and a class data archive saves much of
# it. An archive fits one JVM; the JVM ignores one that does not fit.
use_class_archive() {
  local java archive
  java=$(command -v "${JAVA_HOME:+$JAVA_HOME/bin/}java") || return 0
  archive=$root/spark-jobs/target/classes-$({ ls -lL "$java" && echo "$root"; } | cksum | tr -d ' ').jsa
  if [[ ! -e $archive && -w ${archive%/*} ]]; then
    with_lock record_class_archive "$archive"
  fi
  [[ ! -s $archive ]] || add_client_option "-XX:SharedArchiveFile=$archive"
}

# Records the classes that a small job loads. A failure leaves an empty file, and is not tried again.
record_class_archive() {
  local work=$root/target/class-archive
  [[ ! -e $1 ]] || return 0
  [[ ! -t 2 ]] || echo "vantage: preparing a quicker start (once)" >&2
  rm -rf "$work"
  mkdir -p "$work"
  # With SPARK_HOME and VANTAGE_JAR set, the inner launcher does not wait for the lock.
  if (cd "$work" && VANTAGE_JAR=$jar "$root/submit-scripts/vantage" knn --distance kl --output neighbors \
    --data "$root/examples/kernel-docs.mallet-dense.txt" --master 'local[2]' \
    --driver-java-options -XX:ArchiveClassesAtExit=classes.jsa) </dev/null >"$work/log" 2>&1 &&
    [[ -s $work/classes.jsa ]]; then
    mv -f "$work/classes.jsa" "$1"
  else
    : >"$1"
  fi
}

# Copies its input without the notices that the JVM prints about the options it was given, which no
# option turns off.
drop_jvm_notices() {
  local LC_ALL=C first rest previous=$'\n'
  # What the job prints while it is being stopped must still get through.
  trap '' INT TERM
  while IFS= read -r -d '' -n 1 first; do
    # A progress line on a terminal has no end to wait for.
    if [[ $first == $'\n' || (-t 1 && $previous$first != $'\n'W) ]]; then
      printf '%s' "$first"
      previous=$first
    elif IFS= read -r rest; then
      case $first$rest in
        'WARNING: Using incubator modules: '* | 'WARNING: package '*' not in java.base') ;;
        *) printf '%s\n' "$first$rest" ;;
      esac
    else
      printf '%s' "$first$rest"
    fi
  done
}
