<?xml version="1.0" encoding="UTF-8"?>
<!-- Lays out the oldest supported Spark for the integration tests. Its jars cannot share a
     dependency tree with those of the Spark that Vantage is built against. -->
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <groupId>org.vantageknn</groupId>
  <artifactId>spark-3.5-home</artifactId>
  <version>0</version>
  <packaging>pom</packaging>

  <properties>
    <spark.version>3.5.10</spark.version>
  </properties>

  <!-- Left alone, Maven picks a Jackson and an SLF4J that are too old for this Spark. -->
  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>org.apache.spark</groupId>
        <artifactId>spark-parent_2.12</artifactId>
        <version>${spark.version}</version>
        <type>pom</type>
        <scope>import</scope>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <dependencies>
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-core_2.12</artifactId>
      <version>${spark.version}</version>
    </dependency>
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-sql_2.12</artifactId>
      <version>${spark.version}</version>
    </dependency>
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-mllib_2.12</artifactId>
      <version>${spark.version}</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <version>3.11.0</version>
        <configuration>
          <includeScope>runtime</includeScope>
          <silent>true</silent>
          <outputDirectory>${project.basedir}/../../../target/spark-home-3.5/jars</outputDirectory>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
