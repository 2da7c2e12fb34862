import org.jspecify.annotations.NullMarked;

/** A {@code java.nio.file} provider for disk images, on any driver that is installed. */
@NullMarked
module dev.mintfs.nio {
  requires transitive dev.mintfs.api;
  requires transitive dev.mintfs.cache;
  requires transitive dev.mintfs.hdi;
  requires org.apache.commons.compress;

  exports dev.mintfs.nio;

  uses dev.mintfs.xfs.Xfs;

  provides java.nio.file.spi.FileSystemProvider with
      dev.mintfs.nio.MintFileSystemProvider;
  provides java.net.spi.URLStreamHandlerProvider with
      dev.mintfs.nio.provider.UrlHandlers;
}
