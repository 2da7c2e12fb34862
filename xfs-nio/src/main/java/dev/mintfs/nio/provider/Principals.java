package dev.mintfs.nio.provider;

import java.io.IOException;
import java.nio.file.ProviderMismatchException;
import java.nio.file.attribute.GroupPrincipal;
import java.nio.file.attribute.UserPrincipal;
import java.nio.file.attribute.UserPrincipalLookupService;
import java.nio.file.attribute.UserPrincipalNotFoundException;
import java.util.Objects;

/** Owners and groups. A volume has only their numbers, which serve as their names. */
public final class Principals extends UserPrincipalLookupService {
  @Override
  public UserPrincipal lookupPrincipalByName(String name) throws IOException {
    boolean own = !name.equals("root") && name.equals(System.getProperty("user.name"));
    return new User(own ? MadeUpPosix.HostUser.UID : number(name));
  }

  @Override
  public GroupPrincipal lookupPrincipalByGroupName(String name) throws IOException {
    return new Group(number(name));
  }

  static int uid(UserPrincipal owner) {
    if (Objects.requireNonNull(owner) instanceof User user) {
      return user.id();
    }
    throw new ProviderMismatchException(owner + " is not a user of an image");
  }

  static int gid(GroupPrincipal group) {
    if (Objects.requireNonNull(group) instanceof Group ours) {
      return ours.id();
    }
    throw new ProviderMismatchException(group + " is not a group of an image");
  }

  private static int number(String name) throws UserPrincipalNotFoundException {
    if (name.equals("root")) {
      return 0;
    }
    try {
      return Integer.parseUnsignedInt(name);
    } catch (NumberFormatException e) {
      throw new UserPrincipalNotFoundException(name);
    }
  }

  record User(int id) implements UserPrincipal {
    @Override
    public String getName() {
      return Integer.toUnsignedString(id);
    }

    @Override
    public String toString() {
      return getName();
    }
  }

  record Group(int id) implements GroupPrincipal {
    @Override
    public String getName() {
      return Integer.toUnsignedString(id);
    }

    @Override
    public String toString() {
      return getName();
    }
  }
}
