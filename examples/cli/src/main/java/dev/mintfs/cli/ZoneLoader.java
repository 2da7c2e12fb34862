package dev.mintfs.cli;

import java.time.DateTimeException;
import java.time.ZoneId;

/** Has the JDK read its time zones while the image is opened. That is a quarter of our start. */
final class ZoneLoader extends Thread {
  private ZoneLoader() {
    super("mintfs-zones");
    setDaemon(true);
  }

  static void startIfACoreIsFree() {
    if (Runtime.getRuntime().availableProcessors() > 1) {
      new ZoneLoader().start();
    }
  }

  @Override
  public void run() {
    try {
      var unused = ZoneId.systemDefault().getRules();
    } catch (DateTimeException e) {
      // A command that needs the zone meets the same failure, and reports it.
    }
  }
}
