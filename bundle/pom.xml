<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.mintfs</groupId>
    <artifactId>mintfs-parent</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>mintfs</artifactId>
  <name>mintfs</name>
  <description>The provider and the drivers as one dependency.</description>

  <properties>
    <mintfs.uses>dev.mintfs:xfs-nio,dev.mintfs:xfs-parts,dev.mintfs:xfs-fat,dev.mintfs:xfs-exfat,dev.mintfs:xfs-minix,dev.mintfs:xfs-ext</mintfs.uses>
    <mintfs.fuzzPhase>test</mintfs.fuzzPhase>
    <!-- PIT mutates the repair transaction of xfs-nio from here, where its tests are. -->
    <mintfs.unmutated>false</mintfs.unmutated>
    <crossModule>true</crossModule>
    <targetClasses>~dev.mintfs.nio.(image.)?(Repair|Undo|Overlay|FileComparison|VolumeReader).*</targetClasses>
    <targetTests>~dev.mintfs.*(RepairVerdict|RepairStorage|PartialSectorUndo|Overlay)Test</targetTests>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.mintfs</groupId>
      <artifactId>xfs-nio</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.mintfs</groupId>
      <artifactId>xfs-parts</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.mintfs</groupId>
      <artifactId>xfs-fat</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.mintfs</groupId>
      <artifactId>xfs-exfat</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.mintfs</groupId>
      <artifactId>xfs-minix</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.mintfs</groupId>
      <artifactId>xfs-ext</artifactId>
    </dependency>
    <dependency>
      <groupId>org.mockito</groupId>
      <artifactId>mockito-core</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.google.jimfs</groupId>
      <artifactId>jimfs</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.mintfs</groupId>
      <artifactId>xfs-testkit</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.mintfs</groupId>
      <artifactId>test-support</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <!-- Keeps undo files out of the home directory. -->
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <environmentVariables>
            <XDG_STATE_HOME>${project.build.directory}/state</XDG_STATE_HOME>
          </environmentVariables>
        </configuration>
      </plugin>
      <!-- This module has no classes, so its Javadoc is that of the libraries it brings. -->
      <plugin>
        <artifactId>maven-javadoc-plugin</artifactId>
        <configuration>
          <legacyMode>true</legacyMode>
          <sourcepath>../bio-api/src/main/java;../bio-impl/src/main/java;../hdi-sim/src/main/java;../xfs-nio/src/main/java;../xfs-parts/src/main/java;../xfs-fat/src/main/java;../xfs-exfat/src/main/java;../xfs-minix/src/main/java;../xfs-ext/src/main/java</sourcepath>
          <!-- The packages that their modules export. -->
          <sourceFileIncludes>
            <include>dev/mintfs/*/*.java</include>
            <include>dev/mintfs/hdi/array/*.java</include>
            <include>dev/mintfs/hdi/sim/*.java</include>
          </sourceFileIncludes>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
