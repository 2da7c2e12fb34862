<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.mintfs</groupId>
    <artifactId>mintfs-parent</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>xfs-fat</artifactId>
  <name>xfs-fat</name>
  <description>The FAT12, FAT16, FAT32 and TOS driver.</description>

  <properties>
    <mintfs.uses>dev.mintfs:bio-api,dev.mintfs:xfs-parts</mintfs.uses>
    <mintfs.fuzzPhase>test</mintfs.fuzzPhase>
    <mintfs.forks>2</mintfs.forks>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.mintfs</groupId>
      <artifactId>bio-api</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.mintfs</groupId>
      <artifactId>xfs-parts</artifactId>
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
    <dependency>
      <groupId>com.google.guava</groupId>
      <artifactId>guava</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
