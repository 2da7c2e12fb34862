<?xml version="1.0" encoding="UTF-8"?>
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://maven.apache.org/ASSEMBLY/2.2.0 https://maven.apache.org/xsd/assembly-2.2.0.xsd">
  <id>archive</id>
  <formats>
    <format>tar.gz</format>
  </formats>

  <!-- Every mode is stated, so that the umask of the build does not show. -->
  <files>
    <file>
      <source>${project.basedir}/../../mintfs</source>
      <fileMode>0755</fileMode>
    </file>
    <file>
      <source>${project.build.directory}/mintfs.jar</source>
      <fileMode>0644</fileMode>
    </file>
    <file>
      <source>${project.basedir}/src/main/resources/META-INF/THIRD-PARTY.txt</source>
      <fileMode>0644</fileMode>
    </file>
  </files>
  <fileSets>
    <!-- The README, and what it refers to. -->
    <fileSet>
      <directory>${project.basedir}/../..</directory>
      <outputDirectory/>
      <includes>
        <include>README.md</include>
        <include>LICENSE</include>
        <include>docs/**</include>
        <include>examples/images/*.st</include>
        <include>examples/images/*.img</include>
        <include>examples/xfs-bfs/src/main/java/dev/**</include>
      </includes>
      <fileMode>0644</fileMode>
      <directoryMode>0755</directoryMode>
    </fileSet>
  </fileSets>
</assembly>
