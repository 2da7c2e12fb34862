package dev.mintfs.clients;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import org.apache.sshd.client.SshClient;
import org.apache.sshd.client.config.hosts.HostConfigEntryResolver;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.file.virtualfs.VirtualFileSystemFactory;
import org.apache.sshd.common.keyprovider.KeyIdentityProvider;
import org.apache.sshd.server.SshServer;
import org.apache.sshd.server.keyprovider.SimpleGeneratorHostKeyProvider;
import org.apache.sshd.sftp.client.SftpClient;
import org.apache.sshd.sftp.client.SftpClientFactory;
import org.apache.sshd.sftp.server.SftpSubsystemFactory;
import org.junit.jupiter.api.Test;

class SftpTest extends OnEachFormat {
  private static final String LOOPBACK = "127.0.0.1";
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  @Test
  void minaServesAVolume() throws IOException {
    String password = UUID.randomUUID().toString();
    try (SshServer server = SshServer.setUpDefaultServer();
        SshClient client = SshClient.setUpDefaultClient()) {
      server.setHost(LOOPBACK);
      server.setKeyPairProvider(new SimpleGeneratorHostKeyProvider());
      server.setPasswordAuthenticator((user, given, session) -> given.equals(password));
      server.setSubsystemFactories(List.of(new SftpSubsystemFactory()));
      server.setFileSystemFactory(new VirtualFileSystemFactory(work));
      server.start();
      // The client is to read neither the settings nor the keys of whoever runs the test.
      client.setHostConfigEntryResolver(HostConfigEntryResolver.EMPTY);
      client.setKeyIdentityProvider(KeyIdentityProvider.EMPTY_KEYS_PROVIDER);
      client.start();
      try (ClientSession session =
          client.connect("user", LOOPBACK, server.getPort()).verify(PATIENCE).getSession()) {
        session.addPasswordIdentity(password);
        session.auth().verify(PATIENCE);
        for (int version : new int[] {3, 6}) {
          try (SftpClient sftp = SftpClientFactory.instance().createSftpClient(session, version)) {
            use(sftp);
          }
        }
      }
    }
  }

  private void use(SftpClient sftp) throws IOException {
    byte[] bytes = random(200_000);
    FileTime time = FileTime.fromMillis(1_000_000_000_000L);
    sftp.mkdir("/in");
    try (OutputStream out = sftp.write("/in/upload.part")) {
      out.write(bytes);
    }
    sftp.setStat(
        "/in/upload.part",
        new SftpClient.Attributes().perms(0555).accessTime(time).modifyTime(time));
    sftp.rename("/in/upload.part", "/in/Whole file.bin");
    Map<String, SftpClient.Attributes> listed = new TreeMap<>();
    sftp.readDir("/in").forEach(entry -> listed.put(entry.getFilename(), entry.getAttributes()));
    assertThat(listed).containsOnlyKeys(".", "..", "Whole file.bin");
    assertThat(listed.get("Whole file.bin").getSize()).isEqualTo(bytes.length);
    assertThat(listed.get("Whole file.bin").getPermissions() & 0777).isEqualTo(0555);
    try (InputStream in = sftp.read("/in/Whole file.bin")) {
      assertThat(in.readAllBytes()).isEqualTo(bytes);
    }
    assertThat(work.resolve("in/Whole file.bin")).hasBinaryContent(bytes);
    assertThat(Files.getLastModifiedTime(work.resolve("in/Whole file.bin"))).isEqualTo(time);
    sftp.remove("/in/Whole file.bin");
    sftp.rmdir("/in");
    assertThat(work).isEmptyDirectory();
  }
}
