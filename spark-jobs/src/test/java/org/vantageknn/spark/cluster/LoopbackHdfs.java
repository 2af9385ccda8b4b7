package org.vantageknn.spark.cluster;

import java.io.IOException;
import java.nio.file.Path;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.MiniDFSCluster;

/** A real HDFS within the test's process. All its servers bind to 127.0.0.1. */
public final class LoopbackHdfs {
  private LoopbackHdfs() {}

  /** Starts one name node and one data node, whose files go under {@code folder}. */
  public static MiniDFSCluster start(Path folder) throws IOException {
    Configuration conf = new Configuration();
    // Closing a file polls the name node, by default at 400 ms.
    conf.setInt("dfs.client.block.write.locateFollowingBlock.initial.delay.ms", 20);
    conf.setInt("dfs.client.block.write.locateFollowingBlock.retries", 12);
    MiniDFSCluster cluster = new MiniDFSCluster.Builder(conf, folder.toFile()).build();
    cluster.waitActive();
    return cluster;
  }
}
