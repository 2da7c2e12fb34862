package dev.mintfs.nio.provider;

import dev.mintfs.nio.MintFileSystem;
import java.io.IOException;
import java.nio.file.FileStore;
import java.nio.file.attribute.FileAttributeView;
import java.nio.file.attribute.FileStoreAttributeView;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The one store of a file system: its volume. */
final class MintFileStore extends FileStore {
  private final MintFileSystem fileSystem;

  MintFileStore(MintFileSystem fileSystem) {
    this.fileSystem = fileSystem;
  }

  @Override
  public String name() {
    return fileSystem.toString();
  }

  @Override
  public String type() {
    return fileSystem.type();
  }

  @Override
  public boolean isReadOnly() {
    return fileSystem.isReadOnly();
  }

  @Override
  public long getTotalSpace() throws IOException {
    return fileSystem.space().totalBytes();
  }

  @Override
  public long getUsableSpace() throws IOException {
    return fileSystem.space().freeBytes();
  }

  @Override
  public long getUnallocatedSpace() throws IOException {
    return fileSystem.space().freeBytes();
  }

  @Override
  public long getBlockSize() throws IOException {
    return fileSystem.space().blockSize();
  }

  @Override
  public boolean supportsFileAttributeView(Class<? extends FileAttributeView> type) {
    return supportsFileAttributeView(AttributeView.nameOf(type));
  }

  @Override
  public boolean supportsFileAttributeView(String name) {
    return fileSystem.supportedFileAttributeViews().contains(name);
  }

  @Override
  public <V extends FileStoreAttributeView> @Nullable V getFileStoreAttributeView(Class<V> type) {
    Objects.requireNonNull(type);
    return null;
  }

  @Override
  public Object getAttribute(String attribute) throws IOException {
    return switch (attribute) {
      case "totalSpace" -> getTotalSpace();
      case "usableSpace" -> getUsableSpace();
      case "unallocatedSpace" -> getUnallocatedSpace();
      default -> throw new UnsupportedOperationException("'" + attribute + "' is not an attribute");
    };
  }

  @Override
  public String toString() {
    return name() + " (" + type() + ")";
  }
}
