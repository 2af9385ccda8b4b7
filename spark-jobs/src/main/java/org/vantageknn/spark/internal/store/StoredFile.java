package org.vantageknn.spark.internal.store;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import java.io.Serializable;

/**
 * An immutable file of an index. Tasks return these, and Kryo 4 cannot set a record's fields, hence
 * the annotation.
 *
 * @param name its name within the folder
 * @param bytes its length
 * @param checksum the CRC32C of its bytes
 */
@DefaultSerializer(JavaSerializer.class)
public record StoredFile(String name, long bytes, long checksum) implements Serializable {}
