package org.vantageknn.internal.formats.workbook;

import com.fasterxml.aalto.stax.InputFactoryImpl;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.apache.commons.io.input.ProxyInputStream;
import org.codehaus.stax2.XMLInputFactory2;
import org.jspecify.annotations.Nullable;
import org.vantageknn.internal.formats.file.InputFile;
import org.vantageknn.internal.formats.row.DamagedFileException;
import org.vantageknn.internal.formats.row.Limits;

/** A cursor over the elements of one XML file in a workbook, which needs bounded memory. */
final class XmlPart implements Closeable {
  private static final int MAX_DEPTH = 100;

  private final InputStream in;
  private final XMLStreamReader xml;
  private int depth;

  /** The parser buffers a whole tag or text, so the bytes read for one element are limited. */
  private long bytesOfElement;

  XmlPart(InputFile part) throws IOException {
    in =
        new ProxyInputStream(part.openRaw()) {
          @Override
          protected void afterRead(int count) {
            bytesOfElement += count;
            if (bytesOfElement > Limits.MAX_LINE_BYTES) {
              throw tooLong("an XML element");
            }
          }
        };
    XMLInputFactory factory = new InputFactoryImpl();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory2.P_LAZY_PARSING, false);
    try {
      xml = factory.createXMLStreamReader(in);
    } catch (XMLStreamException e) {
      in.close();
      throw damaged(e);
    }
  }

  static DamagedFileException damaged(Exception cause) {
    return new DamagedFileException(
        "the workbook is damaged, or not of the ordinary .xlsx kind", cause);
  }

  static DamagedFileException tooLong(String what) {
    return new DamagedFileException(
        "the workbook has %s above the limit of %s bytes".formatted(what, Limits.MAX_LINE_BYTES));
  }

  /** How many elements are open, including the current one. */
  int depth() {
    return depth;
  }

  /** Moves to the next element, at any depth. Returns false at the end of the file. */
  boolean next() throws IOException {
    return nextWithin(0);
  }

  /** The same within the element at the given depth. Returns false at that element's end. */
  boolean nextWithin(int parent) throws IOException {
    bytesOfElement = 0;
    while (depth >= parent && xml.getEventType() != XMLStreamReader.END_DOCUMENT) {
      if (advance() == XMLStreamReader.START_ELEMENT) {
        return true;
      }
    }
    return false;
  }

  /** The current element's name, without its namespace. */
  String name() {
    return xml.getLocalName();
  }

  @Nullable String attribute(String name) {
    for (int i = 0; i < xml.getAttributeCount(); i++) {
      if (xml.getAttributeLocalName(i).equals(name)) {
        return xml.getAttributeValue(i);
      }
    }
    return null;
  }

  boolean isSet(String attribute) {
    String value = attribute(attribute);
    return "1".equals(value) || "true".equals(value);
  }

  /** Reads the current element to its end, and returns the text in it. */
  String text() throws IOException {
    StringBuilder text = new StringBuilder();
    for (int own = depth; depth >= own; ) {
      int event = advance();
      if (event == XMLStreamReader.CHARACTERS || event == XMLStreamReader.CDATA) {
        text.append(xml.getTextCharacters(), xml.getTextStart(), xml.getTextLength());
      }
    }
    return text.toString();
  }

  private int advance() throws IOException {
    int event;
    try {
      event = xml.next();
    } catch (XMLStreamException e) {
      if (e.getCause() instanceof IOException storage) {
        throw storage;
      }
      throw damaged(e);
    }
    if (event == XMLStreamReader.END_ELEMENT) {
      depth--;
    } else if (event == XMLStreamReader.START_ELEMENT && ++depth > MAX_DEPTH) {
      throw damaged(new XMLStreamException("elements are nested too deeply"));
    }
    return event;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
