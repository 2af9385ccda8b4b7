package org.vantageknn.internal.formats.workbook;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.vantageknn.internal.formats.file.InputFile;

/**
 * A sheet of an Excel workbook, which reads as the CSV file that has a line for each of its rows.
 * Numbers keep all their digits, however the sheet shows them.
 */
public record Sheet(InputFile workbook, String title) implements InputFile {
  /** Matches the name of the member that makes a zip archive a workbook. */
  public static final String MAIN_PART = "(?i)xl/workbook.*\\.xml";

  /** The text of a cell whose formula has no result yet, so that it passes for no number or gap. */
  public static final String UNCALCULATED = "#UNCALCULATED FORMULA!";

  /** The titles of the sheets that are not hidden. */
  public static List<String> titles(InputFile file) throws IOException {
    return new Workbook(file).visibleTitles();
  }

  @Override
  public String name() {
    return workbook.name();
  }

  @Override
  public long length() {
    return workbook.length();
  }

  @Override
  public InputStream openRaw() throws IOException {
    return new SheetText(new Workbook(workbook), title);
  }
}
