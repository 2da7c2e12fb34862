package dev.mintfs.fat.check;

import dev.mintfs.fat.directory.DirectoryFile;
import dev.mintfs.fat.directory.DirectoryScanner.Found;
import dev.mintfs.fat.directory.LongName;
import dev.mintfs.fat.directory.Naming;
import dev.mintfs.fat.directory.ShortNames;
import dev.mintfs.fat.layout.Dialect;
import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.Layout;
import dev.mintfs.fat.layout.WriteOrder;
import dev.mintfs.parts.CheckLog;
import dev.mintfs.parts.WindowsNames;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Checks the names in one directory: each is valid and unique, and no slot is left over. */
final class NameCheck {

  private final ReachedDirectory folder;
  private final DirectoryFile file;
  private final Layout layout;
  private final Naming naming;
  private final FaultLog faults;
  private final Map<String, Found> taken = new HashMap<>();
  private final Set<String> aliases = new HashSet<>();

  NameCheck(ReachedDirectory folder, DirectoryFile file, Naming naming, FaultLog faults) {
    this.folder = folder;
    this.file = file;
    this.naming = naming;
    this.faults = faults;
    layout = file.io.layout;
  }

  /** Returns the name by which an entry is listed, unless another has it too. */
  static String nameOf(Found found, Naming naming) {
    String longName = found.longName();
    return longName != null && WindowsNames.isUsable(longName)
        ? longName
        : naming.shortNames.spell(naming.shortNames.of(found.entry()), found.entry().caseFlags());
  }

  /** Returns what a name must share with another to be a duplicate. */
  private String keyOf(Found found) {
    String longName = found.longName();
    return longName != null && WindowsNames.isUsable(longName)
        ? Naming.key(longName)
        : keyOf(naming.shortNames.of(found.entry()));
  }

  /** An 8.3 name beyond ASCII equals only one with the same bytes. An X68000 may mind case. */
  private String keyOf(byte[] shortName) {
    for (byte b : shortName) {
      if (b < 0 || (b >= 'a' && layout.dialect == Dialect.X68000)) {
        return "/" + new String(shortName, StandardCharsets.ISO_8859_1);
      }
    }
    return naming.aliasKey(shortName);
  }

  void checkStrays(BitSet strays) throws IOException {
    for (int from = strays.nextSetBit(0); from >= 0; ) {
      int to = strays.nextClearBit(from);
      String problem =
          CheckLog.count(to - from, "long-name slot") + " without an entry at slot " + from;
      if (faults.mend(FaultKind.STRAY_LONG_NAME, folder.path(), problem, "deleted")) {
        file.mark(from, to, DirEntry.DELETED, WriteOrder.REMOVAL);
      }
      from = strays.nextSetBit(to);
    }
  }

  /** Checks the files and directories, and returns those that stay, as they are now. */
  List<Found> check(List<Found> entries) throws IOException {
    for (Found found : entries) {
      taken.putIfAbsent(keyOf(found), found);
    }
    for (Found found : entries) {
      taken.putIfAbsent(keyOf(naming.shortNames.of(found.entry())), found);
      aliases.add(naming.aliasKey(naming.shortNames.of(found.entry())));
    }
    List<Found> staying = new ArrayList<>();
    for (Found found : entries) {
      String name = nameOf(found, naming);
      Found first = taken.getOrDefault(keyOf(found), found);
      if (first.slot() == found.slot() || !isSameFile(first.entry(), found.entry())) {
        staying.add(checkName(found, name, first.slot() != found.slot()));
      } else if (faults.mend(
          FaultKind.DUPLICATE_NAME,
          true,
          folder.path(name),
          "is listed twice",
          "removed the repeat")) {
        file.erase(found.first(), found.slot());
      }
    }
    return staying;
  }

  private boolean isSameFile(DirEntry one, DirEntry other) {
    return one.cluster(layout.width) != 0
        && one.cluster(layout.width) == other.cluster(layout.width)
        && one.size() == other.size()
        && one.isDirectory() == other.isDirectory();
  }

  private Found checkName(Found found, String name, boolean duplicate) throws IOException {
    DirEntry entry = found.entry().copy();
    String stored = found.longName();
    String longName = stored != null && WindowsNames.isUsable(stored) ? stored : "";
    String spelt = naming.shortNames.spell(naming.shortNames.of(entry), 0);
    boolean invalid = !ShortNames.isValid(entry, layout);
    boolean aliasTaken =
        taken.getOrDefault(keyOf(naming.shortNames.of(entry)), found).slot() != found.slot();
    boolean unusable = stored != null && (found.untidy() || !WindowsNames.isUsable(stored));

    if (!duplicate && !invalid && !aliasTaken && !unusable) {
      return found;
    }
    if (duplicate && !longName.isEmpty()) {
      longName = freeLongName(found, longName);
    }
    if (invalid || aliasTaken) {
      String model = longName.isEmpty() ? readable(entry.name()) : longName;
      entry.setName(naming.alias(model, key -> taken.containsKey(key) || aliases.contains(key)), 0);
      taken.put(keyOf(naming.shortNames.of(entry)), found);
      aliases.add(naming.aliasKey(naming.shortNames.of(entry)));
    }
    int first = found.slot() - LongName.slotsFor(longName.length());
    Found mended =
        new Found(first, found.slot(), entry, longName.isEmpty() ? null : longName, false);
    String newName = nameOf(mended, naming);
    String problem =
        duplicate
            ? "another entry has this name"
            : unusable
                ? "its long name is damaged"
                : "its 8.3 name " + spelt + (invalid ? " is not valid" : " is taken");
    String repair =
        newName.equals(name)
            ? "stored it anew, with the 8.3 name "
                + naming.shortNames.spell(naming.shortNames.of(entry), 0)
            : "renamed it to " + newName;
    FaultKind kind = duplicate || aliasTaken ? FaultKind.DUPLICATE_NAME : FaultKind.INVALID_NAME;
    if (!faults.mend(kind, folder.path(name), problem, repair)) {
      return found;
    }
    file.write(first, LongName.encode(longName, entry));
    file.mark(found.first(), first, DirEntry.DELETED, WriteOrder.LEFTOVER);
    return mended;
  }

  /** Returns a numbered name that fits the slots that are there. */
  private String freeLongName(Found found, String name) {
    int room =
        Math.min(LongName.MAX_LENGTH, (found.slot() - found.first()) * LongName.CHARS_PER_SLOT);
    for (int number = found.slot(); ; number++) {
      String numbered = WindowsNames.numbered(name, number, room);
      if (taken.putIfAbsent(Naming.key(numbered), found) == null) {
        return numbered;
      }
    }
  }

  private String readable(byte[] shortName) {
    ShortNames names = naming.shortNames;
    String stem = names.decode(shortName, 0, DirEntry.STEM_LENGTH).replace('.', '_').strip();
    String extension = names.decode(shortName, DirEntry.STEM_LENGTH, DirEntry.NAME_LENGTH);
    return (stem.isEmpty() ? "NONAME" : stem) + '.' + extension.replace('.', '_');
  }
}
