package dev.mintfs.clients;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.nio.file.StandardWatchEventKinds.ENTRY_CREATE;
import static java.nio.file.StandardWatchEventKinds.ENTRY_DELETE;
import static java.nio.file.StandardWatchEventKinds.ENTRY_MODIFY;
import static java.nio.file.StandardWatchEventKinds.OVERFLOW;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.nio.TreeCopy;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.ClosedWatchServiceException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.ProviderMismatchException;
import java.nio.file.WatchEvent;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

class WatchTest extends Parity {
  @Test
  void eventsAreThoseOfTheHost() throws Exception {
    String events =
        same(
            top -> {
              try (FileChannel early = FileChannel.open(top.resolve("f"), WRITE);
                  WatchService watcher = top.getFileSystem().newWatchService()) {
                watch(top, watcher);
                Files.move(top.resolve("f"), top.resolve("renamed"));
                early.write(ByteBuffer.allocate(1));
                Files.writeString(top.resolve("draft"), "text");
                Files.writeString(top.resolve("d/unseen"), "text");
                Files.move(top.resolve("draft"), top.resolve("renamed"), ATOMIC_MOVE);
                Files.setLastModifiedTime(top.resolve("d"), FileTime.fromMillis(1L << 40));
                Files.move(top.resolve("d/unseen"), top.resolve("in"));
                Files.readString(top.resolve("renamed"));
                Files.write(top.resolve("in"), new byte[0]);
                Files.move(top.resolve("renamed"), top.resolve("d/out"));
                Files.delete(top.resolve("in"));
                Files.createDirectory(top.resolve("end"));
                List<String> seen = new ArrayList<>();
                while (!seen.contains("ENTRY_CREATE end")) {
                  WatchKey key = watcher.take();
                  for (String event : events(key)) {
                    if (seen.isEmpty() || !event.equals(seen.get(seen.size() - 1))) {
                      seen.add(event);
                    }
                  }
                  key.reset();
                }
                return seen;
              }
            });
    assertThat(events).contains("ENTRY_MODIFY renamed");
  }

  @Test
  void aKeyFollowsItsDirectoryAndEndsWithIt() throws Exception {
    same(
        top -> {
          try (WatchService watcher = top.getFileSystem().newWatchService()) {
            WatchKey key = top.resolve("d").register(watcher, ENTRY_DELETE);
            Path moved = Files.move(top.resolve("d"), top.resolve("moved"));
            boolean oneKey = moved.register(watcher, ENTRY_CREATE, OVERFLOW).equals(key);
            Files.delete(Files.createFile(moved.resolve("x")));
            List<String> events = events(watcher.take());
            key.reset();
            Files.delete(moved);
            return List.of(
                oneKey, events, watcher.take().reset(), top.relativize((Path) key.watchable()));
          }
        });
  }

  @Test
  void wrongRegistrationsFailAsOnTheHost() throws Exception {
    same(
        top -> {
          WatchService watcher = top.getFileSystem().newWatchService();
          WatchKey key = watch(top, watcher);
          return List.of(
              attempt(() -> watch(top.resolve("f"), watcher)),
              attempt(() -> watch(top.resolve("no"), watcher)),
              attempt(() -> top.register(watcher, OVERFLOW)),
              attempt(
                  () ->
                      top.register(watcher, new WatchEvent.Kind<?>[] {ENTRY_CREATE}, () -> "odd")),
              attempt(watcher::close),
              key.isValid(),
              attempt(watcher::poll),
              attempt(() -> watch(top, watcher)));
        });
    try (WatchService ofHost = host.getFileSystem().newWatchService()) {
      assertThatThrownBy(() -> watch(work, ofHost)).isInstanceOf(ProviderMismatchException.class);
    }
  }

  @Test
  void eventsThatNobodyTakesOverflow() throws IOException {
    try (WatchService watcher = fs.newWatchService()) {
      WatchKey key = work.register(watcher, ENTRY_CREATE);
      for (int i = 0; i < 600; i++) {
        Files.createFile(work.resolve("n" + i));
      }
      assertThat(watcher.poll()).isSameAs(key);
      assertThat(watcher.poll()).isNull();
      assertThat(key.reset()).isTrue();
      List<WatchEvent<?>> events = watcher.poll().pollEvents();
      assertThat(events).hasSize(513);
      assertThat(events.get(512).kind()).isEqualTo(OVERFLOW);
      assertThat(events.get(512).count()).isEqualTo(88);
      Files.createFile(work.resolve("later"));
      assertThat(events(key)).containsExactly("ENTRY_CREATE later");
    }
  }

  @Test
  void copiesAreSeenUntilAKeyIsCancelled() throws IOException {
    try (WatchService one = fs.newWatchService();
        WatchService other = fs.newWatchService()) {
      WatchKey cancelled = watch(work, one);
      WatchKey key = work.register(other, ENTRY_MODIFY);
      cancelled.cancel();
      new TreeCopy().putInto(List.of(Files.writeString(host.resolve("a"), "a")), work);
      Path b = Files.copy(work.resolve("a"), work.resolve("b"));
      assertThat(events(key)).containsExactly("ENTRY_MODIFY a", "ENTRY_MODIFY b");
      Files.copy(b, work.resolve("a"), REPLACE_EXISTING);
      assertThat(events(key)).endsWith("ENTRY_MODIFY a");
      assertThat(one.poll()).isNull();
    }
  }

  @Test
  void eventsSpellNamesAsTheyAreListed() throws IOException {
    try (MintFileSystem tos = MintImage.inMemory().type("tos").size(720 << 10).create();
        WatchService watcher = tos.newWatchService()) {
      WatchKey key = watch(tos.getPath("/"), watcher);
      Files.writeString(tos.getPath("old.txt"), "x");
      Files.move(tos.getPath("old.txt"), tos.getPath("ü"));
      Files.delete(Files.move(tos.getPath("ü"), tos.getPath("new")));
      assertThat(events(key))
          .hasSize(7)
          .endsWith("ENTRY_CREATE NEW", "ENTRY_DELETE NEW")
          .contains("ENTRY_CREATE Ü", "ENTRY_DELETE Ü");
    }
  }

  @Test
  void closingTheFileSystemWakesAllWhoWait() throws Exception {
    WatchService watcher = fs.newWatchService();
    List<FutureTask<WatchKey>> waiting =
        List.of(new FutureTask<>(watcher::take), new FutureTask<>(watcher::take));
    for (FutureTask<WatchKey> task : waiting) {
      Thread thread = new Thread(task);
      thread.start();
      while (thread.getState() != Thread.State.WAITING) {
        Thread.sleep(1);
      }
    }
    fs.close();
    for (FutureTask<WatchKey> task : waiting) {
      assertThatThrownBy(task::get).hasCauseInstanceOf(ClosedWatchServiceException.class);
    }
  }

  private static WatchKey watch(Path directory, WatchService watcher) throws IOException {
    return directory.register(watcher, ENTRY_CREATE, ENTRY_DELETE, ENTRY_MODIFY);
  }

  private static List<String> events(WatchKey key) {
    return key.pollEvents().stream().map(event -> event.kind() + " " + event.context()).toList();
  }
}
