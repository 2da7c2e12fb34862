package dev.mintfs.benchmarks;

import de.waldheinz.fs.FsDirectory;
import de.waldheinz.fs.FsFile;
import de.waldheinz.fs.fat.FatFileSystem;
import de.waldheinz.fs.util.FileDisk;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Copies a host tree into an image with fat32-lib. */
public final class Fat32LibPut {
  private final ByteBuffer buffer = ByteBuffer.allocateDirect(1 << 20);

  private Fat32LibPut() {}

  /** Takes the image and the tree. */
  public static void main(String[] arguments) throws IOException {
    FileDisk disk = new FileDisk(new File(arguments[0]), false);
    FatFileSystem volume = FatFileSystem.read(disk, false);
    new Fat32LibPut().copy(Path.of(arguments[1]), volume.getRoot());
    volume.close();
    disk.close();
  }

  private void copy(Path source, FsDirectory parent) throws IOException {
    String name = String.valueOf(source.getFileName());
    if (Files.isDirectory(source)) {
      FsDirectory directory = parent.addDirectory(name).getDirectory();
      try (DirectoryStream<Path> children = Files.newDirectoryStream(source)) {
        for (Path child : children) {
          copy(child, directory);
        }
      }
      return;
    }
    FsFile file = parent.addFile(name).getFile();
    try (FileChannel in = FileChannel.open(source)) {
      file.setLength(in.size());
      for (long done = 0; in.read(buffer.clear()) > 0; done = in.position()) {
        file.write(done, buffer.flip());
      }
    }
  }
}
