package dev.mintfs.nio.provider;

import java.net.URLStreamHandler;
import java.net.spi.URLStreamHandlerProvider;
import org.jspecify.annotations.Nullable;

/** Makes our URIs work as URLs. The JDK asks it about other schemes too, which loads no more. */
public final class UrlHandlers extends URLStreamHandlerProvider {
  /** Is called by the service loader. */
  public UrlHandlers() {}

  @Override
  public @Nullable URLStreamHandler createURLStreamHandler(String protocol) {
    return ImageUris.SCHEME.equalsIgnoreCase(protocol) ? ImageConnection.handler() : null;
  }
}
