<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.mintfs</groupId>
    <artifactId>mintfs-parent</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>xfs-ext</artifactId>
  <name>xfs-ext</name>
  <description>The ext2, ext3 and ext4 driver.</description>

  <properties>
    <mintfs.uses>dev.mintfs:bio-api,dev.mintfs:xfs-parts</mintfs.uses>
    <mintfs.fuzzPhase>test</mintfs.fuzzPhase>
    <mintfs.unmutated>false</mintfs.unmutated>
    <targetClasses>dev.mintfs.ext.journal.*</targetClasses>
    <targetTests>dev.mintfs.ext.RecoveryTest,dev.mintfs.ext.LogWriterTest</targetTests>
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
  </dependencies>

  <profiles>
    <profile>
      <id>long</id>
      <properties>
        <surefire.includes>**/*Test.java,**/LongRuns.java</surefire.includes>
      </properties>
    </profile>
  </profiles>
</project>
