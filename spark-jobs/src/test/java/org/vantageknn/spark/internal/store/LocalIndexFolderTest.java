package org.vantageknn.spark.internal.store;

import java.io.IOException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

class LocalIndexFolderTest extends IndexFolderContract {
  @BeforeEach
  void useLocalFiles(@TempDir java.nio.file.Path temp) throws IOException {
    use(FileSystem.getLocal(new Configuration()).getRaw(), new Path(temp + "/my index 100%"));
  }
}
