# shellcheck shell=bash disable=SC2154
# What cron and containers leave out of the environment. Part of ../vantage, whose variables it shares.

# Java takes the encoding of file names and arguments from the locale, and has no option for it. It
# falls back to ASCII if any category names a locale that is not installed, of which "locale" warns.
choose_locale() {
  local name
  if ! command -v locale >/dev/null; then
    export LC_ALL=C.UTF-8
    return
  fi
  case $(locale charmap 2>&1) in
    ANSI_X3.4-1968 | *ASCII | *$'\n'*) ;;
    *) return ;;
  esac
  for name in C.UTF-8 en_US.UTF-8 $(locale -a 2>/dev/null); do
    if [[ $(env LC_ALL="$name" locale charmap 2>&1) == UTF-8 ]]; then
      export LC_ALL=$name
      return
    fi
  done
}

# name_the_user JAR
# Without an entry in /etc/passwd, Java knows neither the user's name nor the home folder, and
# spark-submit stops for want of each.
name_the_user() {
  local name=${HADOOP_USER_NAME:-$EUID}
  ! id -un >/dev/null 2>&1 || return 0
  user_chose -Duser.name= || add_client_option "-Duser.name=$name"
  user_chose -Duser.home= || add_client_option "-Duser.home=${HOME:-/}"
  add_client_option "-javaagent:$1=$name"
}
