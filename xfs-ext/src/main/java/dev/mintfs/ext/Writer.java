package dev.mintfs.ext;

import dev.mintfs.bio.MintException;
import dev.mintfs.ext.directory.Namespace;
import dev.mintfs.ext.directory.Structures;
import dev.mintfs.ext.journal.Journal;
import dev.mintfs.ext.layout.FeatureFlag;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.ext.recognition.Opening;
import dev.mintfs.ext.space.FileChanges;
import dev.mintfs.ext.space.JournalledTransactions;
import dev.mintfs.ext.space.RankedTransactions;
import dev.mintfs.ext.space.Transactions;
import dev.mintfs.xfs.Options;
import java.io.IOException;

/** What a volume needs to be changed. Making one replays the journal. */
final class Writer {
  final Transactions transactions;
  final FileChanges files;
  final Namespace namespace;

  private final Options options;
  private boolean recovered;

  Writer(Opening opening, Options options) throws IOException {
    this.options = options;
    Structures volume = opening.volume;
    VolumeIo io = volume.io;
    if (io.has(FeatureFlag.HAS_JOURNAL)) {
      if (opening.recovery != null && io.logged() != null) {
        opening.recovery.replay(io);
      }
      Journal journal = volume.journal();
      if (!journal.isEmpty()) {
        throw MintException.damaged("journal: it has a log that the superblock knows nothing of");
      }
      transactions = new JournalledTransactions(io, volume.allocator, journal, options);
    } else {
      transactions = new RankedTransactions(io, volume.allocator, volume.inodes, options);
    }
    files = volume.changes(transactions);
    namespace = new Namespace(volume);
  }

  /** Finishes the orphans of an earlier mount, unless that is done. */
  void recover() throws IOException {
    if (!recovered) {
      files.recover(options.now());
      recovered = true;
    }
  }

  void close() throws IOException {
    files.finishOrphans(options.now());
    files.packTrees();
    transactions.close();
  }
}
