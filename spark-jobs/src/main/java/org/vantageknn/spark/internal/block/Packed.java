package org.vantageknn.spark.internal.block;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoSerializable;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.Serializable;
import java.io.UncheckedIOException;

/**
 * Carries a value through either of Spark's serializers by Java serialization. Spark's Kryo cannot
 * write records, and could not know a user's distance class.
 */
public final class Packed<T extends Serializable> implements Serializable, KryoSerializable {
  private static final long serialVersionUID = 1L;

  private T value;

  public Packed(T value) {
    this.value = value;
  }

  public T get() {
    return value;
  }

  @Override
  public void write(Kryo kryo, Output output) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    output.writeInt(bytes.size());
    output.writeBytes(bytes.toByteArray());
  }

  @Override
  @SuppressWarnings("unchecked") // The bytes are those that write made of a T.
  public void read(Kryo kryo, Input input) {
    InputStream bytes = new ByteArrayInputStream(input.readBytes(input.readInt()));
    try (ObjectInputStream in =
        new ObjectInputStream(bytes) {
          @Override
          protected Class<?> resolveClass(ObjectStreamClass type) throws ClassNotFoundException {
            return Class.forName(type.getName(), false, kryo.getClassLoader());
          }
        }) {
      value = (T) in.readObject();
    } catch (IOException | ClassNotFoundException e) {
      throw new IllegalStateException("cannot read a value that another Spark process sent", e);
    }
  }
}
