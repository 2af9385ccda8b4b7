package org.vantageknn.internal.formats.workbook;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.io.function.IOConsumer;
import org.jspecify.annotations.Nullable;
import org.vantageknn.internal.formats.file.InputFile;
import org.vantageknn.internal.formats.file.ZipMember;
import org.vantageknn.internal.formats.row.DamagedFileException;
import org.vantageknn.internal.formats.row.Limits;
import org.vantageknn.internal.formats.row.MemoryBudget;
import org.vantageknn.internal.formats.row.Messages;

/** What the sheets of a workbook share: their titles, strings, date formats and settings. */
final class Workbook {
  /** The numbers of Excel's built-in formats for dates and times. */
  private static final Pattern BUILT_IN_DATES = Pattern.compile("1[4-9]|2[0-2]|4[5-7]");

  /** Quoted text, escaped characters and colours, which may have a date's letters too. */
  private static final Pattern LITERALS = Pattern.compile("\"[^\"]*\"|[\\\\_*].|\\[[^]]*]");

  private static final Pattern DATE_LETTERS = Pattern.compile("(?i)[dmyhs]");
  private static final Pattern ESCAPE = Pattern.compile("_x(\\p{XDigit}{4})_");
  private static final long MILLIS_PER_DAY = 86_400_000;

  private record Tab(String title, String relationId, boolean visible) {}

  private final Map<String, ZipMember> parts = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

  /** The path of each part that the workbook refers to, by the relation's id and by its type. */
  private final Map<String, String> related = new HashMap<>();

  private final List<Tab> tabs = new ArrayList<>();
  private final List<String> strings = new ArrayList<>();
  private final BitSet dateStyles = new BitSet();
  private final MemoryBudget memory = new MemoryBudget("the workbook's text");
  private boolean datesFrom1904;
  private boolean awaitsCalculation;
  private boolean escapesText = true;

  Workbook(InputFile file) throws IOException {
    List<ZipMember> members = ZipMember.list(file);
    Limits.requireUnpacked(
        members.stream().mapToLong(ZipMember::length).sum(),
        file.length(),
        Limits.MAX_WORKBOOK_RATIO);
    for (ZipMember member : members) {
      parts.put(member.entry(), member);
      // A checksum is verified at a part's end, and damage should not be reported as a bad row.
      try (InputStream in = member.openRaw()) {
        in.transferTo(OutputStream.nullOutputStream());
      }
    }
    String main =
        parts.keySet().stream()
            .filter(name -> name.matches(Sheet.MAIN_PART))
            .findFirst()
            .orElseThrow(() -> XmlPart.damaged(new IOException("xl/workbook.xml is missing")));
    eachElement("docProps/app.xml", this::readWriter);
    eachElement(main.replaceFirst("/", "/_rels/") + ".rels", this::readRelation);
    eachElement(main, this::readSetting);
  }

  private void eachElement(@Nullable String path, IOConsumer<XmlPart> visitor) throws IOException {
    ZipMember part = path == null ? null : parts.get(path);
    if (part != null) {
      try (XmlPart xml = new XmlPart(part)) {
        while (xml.next()) {
          visitor.accept(xml);
        }
      }
    }
  }

  /** openpyxl, which pandas uses, escapes nothing. Its version is below Excel's 12 and later. */
  private void readWriter(XmlPart xml) throws IOException {
    if (xml.name().equals("AppVersion")) {
      escapesText = !xml.text().matches("[23]\\.\\d{1,2}");
    }
  }

  private void readRelation(XmlPart xml) {
    if (xml.name().equals("Relationship")) {
      String target = kept(xml, "Target");
      String path = target.startsWith("/") ? target.substring(1) : "xl/" + target;
      String type = kept(xml, "Type");
      related.put(kept(xml, "Id"), path);
      related.put("/" + type.substring(type.lastIndexOf('/') + 1), path);
    }
  }

  private void readSetting(XmlPart xml) {
    switch (xml.name()) {
      case "sheet" ->
          tabs.add(
              new Tab(
                  unescape(kept(xml, "name")),
                  kept(xml, "id"),
                  !kept(xml, "state").matches("hidden|veryHidden")));
      case "workbookPr" -> datesFrom1904 |= xml.isSet("date1904");
      case "calcPr" -> awaitsCalculation = xml.isSet("fullCalcOnLoad");
      default -> {}
    }
  }

  /** An attribute that stays in memory; empty if it is absent. */
  private String kept(XmlPart xml, String attribute) {
    return memory.hold(requireNonNullElse(xml.attribute(attribute), ""));
  }

  List<String> visibleTitles() {
    return tabs.stream().filter(Tab::visible).map(Tab::title).toList();
  }

  /** Loads the strings and styles that cells refer to, and opens a sheet. */
  XmlPart openSheet(String title) throws IOException {
    Tab tab =
        tabs.stream()
            .filter(candidate -> candidate.title().equalsIgnoreCase(title))
            .findFirst()
            .orElseThrow(
                () ->
                    new DamagedFileException(
                        "there is no sheet %s; the sheets are %s"
                            .formatted(
                                Messages.quote(title),
                                Messages.list(tabs.stream().map(Tab::title).toList()))));
    ZipMember sheet = parts.get(related.getOrDefault(tab.relationId(), ""));
    if (sheet == null) {
      throw XmlPart.damaged(new IOException("the sheet's part is missing"));
    }
    eachElement(
        related.get("/sharedStrings"),
        xml -> {
          if (xml.name().equals("si")) {
            strings.add(memory.hold(richText(xml)));
          }
        });
    readStyles();
    return new XmlPart(sheet);
  }

  private void readStyles() throws IOException {
    Map<String, String> formats = new HashMap<>();
    eachElement(
        related.get("/styles"),
        xml -> {
          if (xml.name().equals("numFmt")) {
            formats.put(kept(xml, "numFmtId"), kept(xml, "formatCode"));
          } else if (xml.name().equals("cellXfs")) {
            for (int list = xml.depth(), style = 0; xml.nextWithin(list); ) {
              if (xml.name().equals("xf")) {
                String id = kept(xml, "numFmtId");
                String code = formats.get(id);
                dateStyles.set(
                    style++,
                    code == null
                        ? BUILT_IN_DATES.matcher(id).matches()
                        : DATE_LETTERS.matcher(LITERALS.matcher(code).replaceAll("")).find());
              }
            }
          }
        });
  }

  /** Joins the runs of a string, without the phonetic guides that Excel shows above them. */
  String richText(XmlPart xml) throws IOException {
    StringBuilder text = new StringBuilder();
    for (int string = xml.depth(); xml.nextWithin(string); ) {
      if (xml.name().equals("rPh")) {
        xml.text();
      } else if (xml.name().equals("t")) {
        text.append(unescape(xml.text()));
      }
      if (text.length() > Limits.MAX_LINE_BYTES) {
        throw XmlPart.tooLong("a cell");
      }
    }
    return text.toString();
  }

  /** Excel writes a character that XML lacks as _x000D_, and the underscore of such text too. */
  String unescape(String text) {
    return !escapesText || !text.contains("_x")
        ? text
        : ESCAPE
            .matcher(text)
            .replaceAll(
                escape ->
                    Matcher.quoteReplacement(
                        Character.toString(Integer.parseInt(escape.group(1), 16))));
  }

  String sharedString(int index) {
    return strings.get(index);
  }

  /** Whether the writer left it to the program that opens the workbook to calculate formulas. */
  boolean awaitsCalculation() {
    return awaitsCalculation;
  }

  boolean isDateStyle(int style) {
    return dateStyles.get(style);
  }

  /** A count of days as in ISO 8601. Excel's calendar has a 29 February 1900, which is day 60. */
  String date(double days) {
    LocalDate dayZero =
        datesFrom1904 ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, days < 61 ? 31 : 30);
    return dayZero
        .atStartOfDay()
        .plus(Duration.ofMillis(Math.round(days * MILLIS_PER_DAY)))
        .toString()
        .replaceFirst("T00:00$", "");
  }
}
