package dev.mintfs.clients;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.channels.Channels;
import java.nio.channels.CompletionHandler;
import java.nio.channels.FileChannel;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class ChannelsTest extends Parity {
  private interface Call {
    Object on(FileChannel channel) throws Exception;
  }

  private static final Map<String, Call> CALLS =
      Map.ofEntries(
          Map.entry("read", c -> c.read(bytes(1))),
          Map.entry("read nothing", c -> c.read(bytes(0), 99)),
          Map.entry("write", c -> c.write(bytes(1), 2)),
          Map.entry("position", c -> c.position(3).position()),
          Map.entry("truncate", c -> c.truncate(1).size()),
          Map.entry("force", c -> attempt(() -> c.force(true))),
          Map.entry("lock", c -> c.lock().isValid()),
          Map.entry("share", c -> c.lock(0, 1, true).isShared()),
          Map.entry("try to lock", c -> c.tryLock().isValid()),
          Map.entry(
              "transfer to",
              c -> c.transferTo(0, 4, Channels.newChannel(OutputStream.nullOutputStream()))),
          Map.entry("transfer nothing to itself", c -> c.transferTo(1 << 20, 4, c)),
          Map.entry("transfer from", c -> c.transferFrom(source(), 2, 5)),
          Map.entry("transfer past the end", c -> c.transferFrom(source(), 20, 5)));

  @Test
  void eachCallInEachState() throws Exception {
    for (String state : List.of("read", "write", "append", "directory", "interrupted", "closed")) {
      Set<OpenOption> options =
          switch (state) {
            case "read", "directory" -> Set.of(READ);
            case "write" -> Set.of(WRITE);
            case "append" -> Set.of(APPEND);
            default -> Set.of(READ, WRITE);
          };
      for (Map.Entry<String, Call> call : CALLS.entrySet()) {
        same(
            call.getKey() + ", " + state,
            top -> {
              FileChannel channel =
                  FileChannel.open(top.resolve(state.equals("directory") ? "d" : "f"), options);
              try (channel) {
                if (state.equals("interrupted")) {
                  Thread.currentThread().interrupt();
                } else if (state.equals("closed")) {
                  attempt(channel::close);
                }
                return List.of(
                    outcome(() -> call.getValue().on(channel)),
                    channel.isOpen(),
                    Thread.interrupted());
              }
            });
      }
    }
  }

  @Test
  void aDirectoryHasNoBytes() throws Exception {
    same(
        top ->
            List.of(
                outcome(() -> Files.readAllBytes(top)),
                outcome(() -> FileChannel.open(top, WRITE)),
                outcome(() -> Files.copy(top, OutputStream.nullOutputStream()))));
  }

  @Test
  void anInterruptStopsChannelsButNotWholeFileCalls() throws Exception {
    String result =
        same(
            top -> {
              Path file = top.resolve("f");
              Thread.currentThread().interrupt();
              Files.write(top.resolve("large"), random(600_000));
              Files.copy(top.resolve("large"), top.resolve("copy"));
              Files.copy(file, top.resolve("large"), REPLACE_EXISTING);
              Files.move(top.resolve("copy"), top.resolve("d/moved"));
              try (SeekableByteChannel channel = Files.newByteChannel(file)) {
                return List.of(
                    Files.readString(file),
                    Files.readAllLines(file),
                    Files.readAllBytes(top.resolve("d/moved")).length,
                    outcome(() -> channel.read(bytes(1))),
                    Thread.interrupted());
              }
            });
    assertThat(result).endsWith("600000, ClosedByInterruptException, true]");
  }

  @Test
  void truncatingAnEmptyFileTouchesIt() throws Exception {
    FileTime old = FileTime.fromMillis(1_000_000_000_000L);
    Path file = Files.setLastModifiedTime(Files.createFile(work.resolve("empty")), old);
    assertThat(Files.getLastModifiedTime(Files.write(file, new byte[0]))).isGreaterThan(old);
  }

  @Test
  void deleteOnCloseFollowsItsDirectoryAndSparesOtherFiles() throws Exception {
    same(
        top -> {
          Path gone = Files.createDirectory(top.resolve("gone"));
          try (FileChannel replaced = FileChannel.open(top.resolve("f"), READ, DELETE_ON_CLOSE);
              FileChannel moved = scratch(top.resolve("d/t"));
              FileChannel homeless = scratch(gone.resolve("t"))) {
            Files.deleteIfExists(top.resolve("f"));
            Files.createFile(top.resolve("f"));
            Files.move(top.resolve("d"), top.resolve("e"));
            Files.deleteIfExists(gone.resolve("t"));
            Files.delete(gone);
            Files.createFile(Files.createDirectory(top.resolve("d")).resolve("t"));
            return List.of(replaced.read(bytes(20)), moved.write(bytes(1)), homeless.size());
          }
        });
  }

  /** Linux takes the name at once, but programs written for the first release may use it. */
  @Test
  void deleteOnCloseKeepsTheNameUntilThen() throws Exception {
    Path file = work.resolve("t");
    try (FileChannel channel = scratch(file)) {
      channel.write(bytes(3));
      assertThat(file).hasSize(3);
    }
    assertThat(file).doesNotExist();
  }

  @Test
  void whatAnExecutorHasAcceptedIsAnswered() throws Exception {
    for (String event : List.of("nothing", "close", "cancel", "cancel and interrupt")) {
      same(
          event,
          top -> {
            ExecutorService executor = Executors.newSingleThreadExecutor();
            CompletableFuture<Void> gate = new CompletableFuture<>();
            executor.execute(gate::join);
            AsynchronousFileChannel channel =
                AsynchronousFileChannel.open(top.resolve("f"), Set.of(READ, WRITE), executor);
            try (channel) {
              CompletableFuture<Object> handled = new CompletableFuture<>();
              channel.read(bytes(4), 8, null, handler(handled::complete));
              Future<Integer> written = channel.write(bytes(1), 20);
              executor.shutdown();
              if (event.equals("close")) {
                attempt(channel::close);
              } else if (event.startsWith("cancel")) {
                written.cancel(event.endsWith("interrupt"));
              }
              gate.complete(null);
              assertThat(executor.awaitTermination(60, SECONDS)).isTrue();
              return List.of(
                  handled.getNow("no answer"),
                  outcome(written::get),
                  channel.isOpen(),
                  outcome(() -> channel.read(bytes(1), 0).get()),
                  outcome(() -> channel.read(bytes(0), 0).get()),
                  attempt(() -> channel.read(bytes(1), 0, null, handler(result -> {}))));
            }
          });
    }
  }

  @Test
  void handlersThatBlockStarveNobody() throws Exception {
    int count = Runtime.getRuntime().availableProcessors() + 2;
    CountDownLatch entered = new CountDownLatch(count);
    Path file = Files.writeString(work.resolve("f"), "x");
    try (AsynchronousFileChannel channel = AsynchronousFileChannel.open(file)) {
      for (int i = 0; i < count; i++) {
        channel.read(
            bytes(1),
            0,
            null,
            handler(
                result -> {
                  entered.countDown();
                  outcome(() -> entered.await(60, SECONDS));
                }));
      }
      assertThat(entered.await(30, SECONDS)).isTrue();
    }
  }

  @Test
  void aHandlerGetsItsLockOrTheNewsOfAClosedChannel() throws Exception {
    same(
        top -> {
          CompletableFuture<Object> open = new CompletableFuture<>();
          CompletableFuture<Object> closed = new CompletableFuture<>();
          AsynchronousFileChannel channel = AsynchronousFileChannel.open(top.resolve("f"), WRITE);
          channel.lock(null, handler(lock -> open.complete(outcome(channel::tryLock))));
          open.join();
          channel.close();
          channel.lock(null, handler(closed::complete));
          return List.of(open.get(), closed.get());
        });
  }

  /** Passes on the result, or the type of failure. */
  private static <V> CompletionHandler<V, Object> handler(Consumer<Object> outcome) {
    return new CompletionHandler<>() {
      @Override
      public void completed(V result, Object attachment) {
        outcome.accept(result);
      }

      @Override
      public void failed(Throwable failure, Object attachment) {
        outcome.accept(failure.getClass());
      }
    };
  }

  private static FileChannel scratch(Path file) throws IOException {
    return FileChannel.open(file, CREATE_NEW, WRITE, DELETE_ON_CLOSE);
  }

  private static ByteBuffer bytes(int count) {
    return ByteBuffer.allocate(count);
  }

  private static ReadableByteChannel source() {
    return Channels.newChannel(new ByteArrayInputStream(new byte[5]));
  }
}
