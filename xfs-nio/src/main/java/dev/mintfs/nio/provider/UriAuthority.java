package dev.mintfs.nio.provider;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;

/**
 * An image's address as the authority of a URI: {@code file:///tmp/Disk.img?partition=2} is {@code
 * ~tmp~_disk.img;partition=2}. Users store these, so the spelling cannot change.
 *
 * <p>{@code file://} is left out. A slash is {@code ~} and a question mark {@code ;}. A capital is
 * {@code _} and its small letter, because the JDK's caches of URLs ignore the case of a host. Any
 * other byte but {@code a-z 0-9 . - = &} is {@code _} and three octal digits, because the zip
 * provider undoes escapes with {@code %}.
 */
final class UriAuthority {
  private static final String FILE = "file://";
  private static final String PLAIN = "abcdefghijklmnopqrstuvwxyz0123456789.-=&";

  private UriAuthority() {}

  static String of(String address) {
    StringBuilder authority = new StringBuilder();
    int start = address.startsWith(FILE + "/") ? FILE.length() : 0;
    for (byte b : address.substring(start).getBytes(UTF_8)) {
      if (PLAIN.indexOf(b) >= 0) {
        authority.append((char) b);
      } else if (b == '/' || b == '?') {
        authority.append(b == '/' ? '~' : ';');
      } else if (b >= 'A' && b <= 'Z') {
        authority.append('_').append(Character.toLowerCase((char) b));
      } else {
        authority.append('_').append(Integer.toOctalString(01000 | (b & 0xFF)), 1, 4);
      }
    }
    return authority.toString();
  }

  static String addressIn(String authority) {
    ByteArrayOutputStream address = new ByteArrayOutputStream();
    int at = 0;
    while (at < authority.length()) {
      char c = authority.charAt(at++);
      char next = at < authority.length() ? authority.charAt(at) : 0;
      if (PLAIN.indexOf(c) >= 0) {
        address.write(c);
      } else if (c == '~' || c == ';') {
        address.write(c == '~' ? '/' : '?');
      } else if (c == '_' && next >= 'a' && next <= 'z') {
        address.write(Character.toUpperCase(authority.charAt(at++)));
      } else if (c == '_' && authority.substring(at).matches("[0-3][0-7]{2}.*")) {
        address.write(Integer.parseInt(authority, at, at + 3, 8));
        at += 3;
      } else {
        throw new IllegalArgumentException("'" + authority + "' is not the address of an image");
      }
    }
    return (authority.startsWith("~") ? FILE : "") + address.toString(UTF_8);
  }
}
