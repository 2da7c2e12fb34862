package dev.mintfs.hdi.container;

import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.host.ScratchSpace;
import java.io.EOFException;
import java.io.IOException;
import java.util.zip.ZipException;

/** A format that cannot be read at random, and so is unpacked whole into a temporary file. */
abstract class CompressedFormat implements ContainerFormat {
  private final String name;

  CompressedFormat(String name) {
    this.name = name;
  }

  /** Returns a file of the scratch space with the verified contents. */
  abstract ByteStore unpack(ByteStore file, ScratchSpace scratch) throws IOException;

  @Override
  public final Payload open(ByteStore file, Access access) throws IOException {
    try (file) {
      return new Payload(
          unpack(file, new ScratchSpace(access.unpackLimit())),
          "a compressed image is read-only; unpack it first");
    } catch (EOFException e) {
      throw damaged("it is cut short", e);
    } catch (ZipException e) {
      throw damaged(String.valueOf(e.getMessage()), e);
    }
  }

  final IOException damaged(String what, IOException cause) {
    return new IOException("cannot unpack the " + name + " file: " + what, cause);
  }
}
