package org.vantageknn.benchmarks.peers;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;

/** Rows of little-endian float32 with no header, as the peers command writes them. */
record RowFile(Path path, int bins) {
  float[][] read() throws IOException {
    int rowBytes = bins * Float.BYTES;
    float[][] rows = new float[Math.toIntExact(Files.size(path) / rowBytes)][bins];
    try (InputStream in = new BufferedInputStream(Files.newInputStream(path))) {
      for (float[] row : rows) {
        ByteBuffer.wrap(in.readNBytes(rowBytes))
            .order(ByteOrder.LITTLE_ENDIAN)
            .asFloatBuffer()
            .get(row);
      }
    }
    return rows;
  }
}
