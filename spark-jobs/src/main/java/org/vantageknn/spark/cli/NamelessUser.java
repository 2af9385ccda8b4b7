package org.vantageknn.spark.cli;

import org.apache.hadoop.security.UserGroupInformation;

/**
 * Logs in a user who has no entry in /etc/passwd, as in many containers. Hadoop's own login fails
 * for such a user, and spark-submit may try it before the job starts. So the launcher runs this
 * class first, as a Java agent.
 */
final class NamelessUser {
  private NamelessUser() {}

  public static void premain(String name) {
    UserGroupInformation.setLoginUser(UserGroupInformation.createRemoteUser(name));
  }
}
