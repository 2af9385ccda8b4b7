<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.vantageknn</groupId>
    <artifactId>vantage-parent</artifactId>
    <version>1.0.0</version>
  </parent>
  <artifactId>vantage-core</artifactId>
  <name>Vantage core</name>

  <dependencies>
    <dependency>
      <!-- For the manifest of an index folder. Nothing else loads it. -->
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
      <version>2.21.2</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <executions>
          <!-- The tests are too short for the SIMD kernels to be switched on in the usual way. -->
          <execution>
            <id>default-test</id>
            <configuration>
              <systemPropertyVariables>
                <vantage.test.vectorBits>0</vantage.test.vectorBits>
              </systemPropertyVariables>
            </configuration>
          </execution>
          <execution>
            <id>without-vector-module</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <argLine>-Dvantage.test.plain=true</argLine>
              <reportNameSuffix>plain</reportNameSuffix>
              <systemPropertyVariables>
                <vantage.test.kernel>plain (the JVM was started without</vantage.test.kernel>
              </systemPropertyVariables>
            </configuration>
          </execution>
          <!-- The JVM emulates a width that the processor lacks, so these run on any machine. -->
          <execution>
            <id>vectors-128</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <groups>every-width</groups>
              <reportNameSuffix>128</reportNameSuffix>
              <systemPropertyVariables>
                <vantage.test.vectorBits>128</vantage.test.vectorBits>
                <vantage.test.kernel>simd (128-bit)</vantage.test.kernel>
              </systemPropertyVariables>
            </configuration>
          </execution>
          <execution>
            <id>vectors-256</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <groups>every-width</groups>
              <reportNameSuffix>256</reportNameSuffix>
              <systemPropertyVariables>
                <vantage.test.vectorBits>256</vantage.test.vectorBits>
                <vantage.test.kernel>simd (256-bit)</vantage.test.kernel>
              </systemPropertyVariables>
            </configuration>
          </execution>
          <execution>
            <id>vectors-512</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <groups>every-width</groups>
              <reportNameSuffix>512</reportNameSuffix>
              <systemPropertyVariables>
                <vantage.test.vectorBits>512</vantage.test.vectorBits>
                <vantage.test.kernel>simd (512-bit)</vantage.test.kernel>
              </systemPropertyVariables>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
