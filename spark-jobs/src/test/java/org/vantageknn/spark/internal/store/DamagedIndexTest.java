package org.vantageknn.spark.internal.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.vantageknn.spark.internal.store.Indexes.body;
import static org.vantageknn.spark.internal.store.Indexes.build;
import static org.vantageknn.spark.internal.store.Indexes.words;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vantageknn.VantageException;
import org.vantageknn.internal.folder.FileNames;
import org.vantageknn.internal.folder.Manifest;
import org.vantageknn.internal.folder.Snapshot;
import org.vantageknn.internal.folder.StoredFile;
import org.vantageknn.internal.folder.StreamReader;

class DamagedIndexTest {
  @TempDir Path root;
  private IndexFolder folder;
  private Path manifest;
  private StoredFile file;
  private Path shard;

  @BeforeEach
  void buildTwoGenerations() {
    folder = IndexFolder.at(root.toString(), new Configuration());
    build(folder, false, "old");
    file = build(folder, true, "current").files().get(0);
    manifest = root.resolve(FileNames.manifest(2));
    shard = root.resolve(file.name());
  }

  private void assertRefused(Path path, String cause) {
    assertThatThrownBy(() -> words(folder))
        .isInstanceOf(VantageException.class)
        .hasMessageContainingAll(path.toString(), cause);
  }

  @Test
  void finishedManifestCutAnywhereIsRefusedNotPassedOver() throws IOException {
    byte[] whole = Files.readAllBytes(manifest);
    for (int length = 0; length < whole.length; length++) {
      Files.write(manifest, Arrays.copyOf(whole, length));
      assertRefused(manifest, "damaged");
    }
    Files.delete(manifest);
    assertRefused(manifest, "missing");
  }

  @Test
  void anyChangedByteOfTheManifestIsRefused() throws IOException {
    byte[] whole = Files.readAllBytes(manifest);
    for (int i = 0; i < whole.length; i++) {
      byte[] changed = whole.clone();
      changed[i] ^= 1;
      Files.write(manifest, changed);
      assertRefused(manifest, "");
    }
  }

  @Test
  void tellsForeignTooNewAndMisplacedManifestsApart() throws IOException {
    Files.writeString(
        manifest, Files.readString(manifest).replace("\"format\": 3", "\"format\": 12"));
    assertRefused(manifest, "format 12, which is too new");
    Files.writeString(manifest, "{\"name\": \"a web app\"}");
    assertRefused(manifest, "not the manifest of a Vantage index");
    Files.write(manifest, Files.readAllBytes(root.resolve(FileNames.manifest(1))));
    assertRefused(manifest, "another generation");
  }

  @Test
  void manifestLargerThanTheHeapIsRefused() throws IOException {
    try (RandomAccessFile sparse = new RandomAccessFile(manifest.toFile(), "rw")) {
      sparse.setLength(Integer.MAX_VALUE + 1L);
    }
    assertRefused(manifest, "checksum");
  }

  @Test
  void manifestCannotNameAFileOutsideTheFolder() throws IOException {
    List<StoredFile> outside = List.of(new StoredFile("../other", 1, 0));
    Files.write(manifest, Manifest.encode(new Snapshot(2, outside, body())));
    assertRefused(manifest, "entry 1");
  }

  @Test
  void damagedIndexIsNotCleanedButCanBeOverwritten() throws IOException {
    Files.writeString(manifest, "");
    assertThatThrownBy(() -> folder.clean(Duration.ZERO)).hasMessageContaining("damaged");
    assertThat(root.toFile().list()).hasSize(6);

    build(folder, true, "new");
    assertThat(folder.clean(Duration.ofDays(1))).isEmpty();
    assertThat(folder.clean(Duration.ZERO)).hasSize(6);
    assertThat(words(folder)).containsExactly("new");
  }

  @Test
  void swappedCutAndLostShardsAreNamed() throws IOException {
    Files.writeString(shard, "another");
    folder.checkPresent(List.of(file));
    assertRefused(shard, "checksum");

    Files.writeString(shard, "cur");
    assertRefused(shard, "3 bytes");
    assertThatThrownBy(() -> folder.checkPresent(List.of(file))).hasMessageContaining("3 bytes");

    Files.delete(shard);
    assertRefused(shard, "missing");
    assertThatThrownBy(() -> folder.checkPresent(List.of(file)))
        .hasMessageContainingAll(file.name(), "missing");
  }

  @Test
  void damageIsFoundWhateverTheReaderDoes() throws IOException {
    StreamReader<Integer> crashes = (in, length) -> List.of(1).get(in.read());
    StreamReader<Integer> closesEarly =
        (in, length) -> {
          in.close();
          return 0;
        };
    assertThat(folder.readFile(file, closesEarly)).isZero();
    assertThatThrownBy(() -> folder.readFile(file, crashes))
        .isInstanceOf(IndexOutOfBoundsException.class);
    assertThatThrownBy(
            () -> folder.readFile(file, (in, length) -> new DataInputStream(in).readLong()))
        .isInstanceOf(VantageException.class)
        .hasMessageContaining(file.name());

    Files.writeString(shard, "currenT");
    for (StreamReader<Integer> reader : List.of(crashes, closesEarly)) {
      assertThatThrownBy(() -> folder.readFile(file, reader))
          .isInstanceOf(VantageException.class)
          .hasMessageContainingAll(file.name(), "checksum");
    }
  }
}
