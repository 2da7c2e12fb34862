<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.mintfs</groupId>
    <artifactId>mintfs-parent</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>explore</artifactId>
  <name>explore</name>
  <description>Coverage-guided fuzzing of the parsers, and model checking of the cache.</description>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <maven.javadoc.skip>true</maven.javadoc.skip>
    <maven.source.skip>true</maven.source.skip>
    <explore.excluded>explore</explore.excluded>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.mintfs</groupId>
      <artifactId>mintfs</artifactId>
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
    <dependency>
      <groupId>com.code-intelligence</groupId>
      <artifactId>jazzer</artifactId>
      <version>0.30.0</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.jetbrains.lincheck</groupId>
      <artifactId>lincheck</artifactId>
      <version>3.7</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <executions>
          <execution>
            <id>default-test</id>
            <configuration>
              <excludedGroups>${explore.excluded}</excludedGroups>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>explore</id>
      <properties>
        <explore.excluded>none()</explore.excluded>
        <test.jvm>-XX:+UseSerialGC</test.jvm>
      </properties>
    </profile>
  </profiles>
</project>
