package org.vantageknn.spark.internal.cli;

import java.time.Duration;
import java.util.List;
import org.vantageknn.VantageException;
import org.vantageknn.spark.internal.index.OpenIndex;
import org.vantageknn.spark.internal.run.Account;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "clean",
    description = "Removes the files that an index no longer needs.",
    footer = "  vantage clean --index topics.idx --older-than-hours 24")
@SuppressWarnings("NullAway.Init")
final class CleanCommand extends Job {
  @Mixin IndexOption index;

  @Option(
      names = "--older-than-hours",
      paramLabel = "H",
      order = 1,
      description = "Spares what a job that began within this time may be using (24).")
  double hours = 24;

  @Override
  void execute(Shell shell) {
    if (!(hours >= 0)) {
      throw new VantageException("--older-than-hours must be 0 or more, not " + hours);
    }
    Duration age = Duration.ofMillis((long) (hours * Duration.ofHours(1).toMillis()));
    List<String> removed = OpenIndex.folder(shell.run(), index.path).clean(age);
    Account account = shell.run().account();
    removed.forEach(account.figures().putArray("removed")::add);
    account.say("Removed " + removed.size() + " files from " + index.path);
  }
}
