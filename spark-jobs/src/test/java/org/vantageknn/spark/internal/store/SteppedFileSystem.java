package org.vantageknn.spark.internal.store;

import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.util.Progressable;

/** Local files, with a hook before and after each change, at which a test can step in. */
public final class SteppedFileSystem extends RawLocalFileSystem {
  /** Runs at each step. */
  interface Hook {
    void step() throws IOException;
  }

  private static Hook hook = () -> {};

  static IndexFolder folder(java.nio.file.Path path, Hook atEachStep) {
    hook = atEachStep;
    Configuration conf = new Configuration(false);
    conf.setClass("fs.stepped.impl", SteppedFileSystem.class, FileSystem.class);
    return IndexFolder.at("stepped://" + path, conf);
  }

  @Override
  public URI getUri() {
    return URI.create("stepped:///");
  }

  @Override
  public FSDataOutputStream create(
      Path path, boolean overwrite, int buffer, short copies, long block, Progressable progress)
      throws IOException {
    hook.step();
    OutputStream file =
        Files.newOutputStream(pathToFile(path).toPath(), StandardOpenOption.CREATE_NEW);
    return new FSDataOutputStream(
        new FilterOutputStream(file) {
          @Override
          public void write(byte[] bytes, int from, int length) throws IOException {
            hook.step();
            out.write(bytes, from, length / 2);
            hook.step();
            out.write(bytes, from + length / 2, length - length / 2);
          }

          @Override
          public void close() throws IOException {
            out.close();
            hook.step();
          }
        },
        null);
  }

  @Override
  public boolean mkdirs(Path path) throws IOException {
    hook.step();
    return super.mkdirs(path);
  }

  @Override
  public boolean delete(Path path, boolean recursive) throws IOException {
    hook.step();
    return super.delete(path, recursive);
  }
}
