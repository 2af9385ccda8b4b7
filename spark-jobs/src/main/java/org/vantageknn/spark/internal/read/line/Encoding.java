package org.vantageknn.spark.internal.read.line;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.SequenceInputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.input.CloseShieldInputStream;
import org.apache.commons.io.input.ReaderInputStream;
import org.jspecify.annotations.Nullable;

/**
 * A file's text as bytes in which line ends can be found. UTF-16 and UTF-32 are turned into UTF-8.
 *
 * @param markLength the bytes of the byte-order mark, which the stream is already past
 * @param splittable whether the stream's bytes are the file's own
 */
record Encoding(InputStream stream, LineDecoder decoder, int markLength, boolean splittable) {
  private static final int HEAD = 64;

  /** UTF-32LE comes before UTF-16LE, whose mark is the start of its own. */
  private static final List<ByteOrderMark> MARKS =
      List.of(
          ByteOrderMark.UTF_8,
          ByteOrderMark.UTF_32LE,
          ByteOrderMark.UTF_32BE,
          ByteOrderMark.UTF_16LE,
          ByteOrderMark.UTF_16BE);

  @SuppressWarnings(
      "deprecation") // The builder that replaces ReaderInputStream's constructor is too new for
  // Spark 3.5.
  static Encoding detect(InputStream content, @Nullable String stated) throws IOException {
    byte[] head = content.readNBytes(HEAD);
    Charset charset = stated == null ? unmarkedUtf16(head) : Charset.forName(stated);
    int skip = 0;
    for (ByteOrderMark mark : MARKS) {
      if (head.length >= mark.length()
          && Arrays.equals(head, 0, mark.length(), mark.getBytes(), 0, mark.length())) {
        charset = Charset.forName(mark.getCharsetName());
        skip = mark.length();
        break;
      }
    }
    InputStream stream =
        new SequenceInputStream(
            new ByteArrayInputStream(head, skip, head.length - skip),
            CloseShieldInputStream.wrap(content));
    if (charset == null || new String(new byte[] {'\r', '\n'}, charset).equals("\r\n")) {
      return new Encoding(stream, new LineDecoder(charset), skip, true);
    }
    return new Encoding(
        new ReaderInputStream(new InputStreamReader(stream, charset.newDecoder()), UTF_8),
        new LineDecoder(UTF_8),
        skip,
        false);
  }

  /** Digits and separators leave every other byte of UTF-16 zero. */
  private static @Nullable Charset unmarkedUtf16(byte[] head) {
    int[] zeros = new int[2];
    for (int i = 0; i < head.length; i++) {
      zeros[i % 2] += head[i] == 0 ? 1 : 0;
    }
    if (Math.max(zeros[0], zeros[1]) <= head.length / 4
        || Math.min(zeros[0], zeros[1]) > head.length / 16) {
      return null;
    }
    return zeros[0] > zeros[1] ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
  }
}
