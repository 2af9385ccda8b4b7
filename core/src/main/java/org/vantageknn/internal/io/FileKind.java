package org.vantageknn.internal.io;

/**
 * A kind of binary file.
 *
 * @param magic the eight ASCII characters that it begins with
 * @param version the newest format, which is the one written
 */
public record FileKind(String description, String magic, int version) {}
