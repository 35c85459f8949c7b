<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <groupId>io.sigcoeff</groupId>
  <artifactId>spark-sigcoeff</artifactId>
  <version>0.1.0</version>
  <packaging>pom</packaging>
  <description>Chosen signature coefficients of time series, as Apache Spark functions</description>

  <modules>
    <module>spark-sigcoeff-core</module>
    <module>spark-sigcoeff-udf</module>
  </modules>

  <properties>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <project.build.outputTimestamp>2026-01-01T00:00:00Z</project.build.outputTimestamp>
    <maven.compiler.release>17</maven.compiler.release>
    <spark.version>4.0.5</spark.version>
    <scala.binary.version>2.13</scala.binary.version>
    <jmh.version>1.37</jmh.version>
    <!-- Tests provoke warnings on purpose. What they print goes to the *-output.txt beside their reports. -->
    <maven.test.redirectTestOutputToFile>true</maven.test.redirectTestOutputToFile>
    <test.jvm.options>--add-modules=jdk.incubator.vector -XX:+UseParallelGC</test.jvm.options>
    <!-- The optimising compiler would double the cost of the tests on Spark. Unlike TieredStopAtLevel=1, quick-only
         leaves sigcoeff on its generated code. The path is relative to the module, since this line is split at spaces. -->
    <spark.test.jvm.options>@../conf/jvm.options -Xmx2g -Xms1g -Xmn512m -XX:MetaspaceSize=512m -XX:+UseSerialGC -XX:CompilationMode=quick-only -XX:ReservedCodeCacheSize=256m</spark.test.jvm.options>
    <!-- The sources that Error Prone passes over. -->
    <unlinted>.*/target/.*</unlinted>
  </properties>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>org.junit</groupId>
        <artifactId>junit-bom</artifactId>
        <version>5.14.4</version>
        <type>pom</type>
        <scope>import</scope>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <dependencies>
    <dependency>
      <groupId>org.jspecify</groupId>
      <artifactId>jspecify</artifactId>
      <version>1.0.0</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.assertj</groupId>
      <artifactId>assertj-core</artifactId>
      <version>3.27.7</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>net.jqwik</groupId>
      <artifactId>jqwik</artifactId>
      <version>1.9.3</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <version>1.5.1</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-resources-plugin</artifactId>
          <version>3.3.1</version>
        </plugin>
        <plugin>
          <artifactId>maven-compiler-plugin</artifactId>
          <version>3.14.1</version>
        </plugin>
        <plugin>
          <artifactId>maven-jar-plugin</artifactId>
          <version>3.4.2</version>
        </plugin>
        <plugin>
          <artifactId>maven-shade-plugin</artifactId>
          <version>3.6.1</version>
        </plugin>
        <plugin>
          <artifactId>maven-dependency-plugin</artifactId>
          <version>3.8.1</version>
        </plugin>
        <plugin>
          <artifactId>maven-failsafe-plugin</artifactId>
          <version>3.5.4</version>
          <configuration>
            <argLine>${spark.test.jvm.options}</argLine>
            <environmentVariables>
              <SPARK_LOCAL_IP>127.0.0.1</SPARK_LOCAL_IP>
            </environmentVariables>
            <systemPropertyVariables>
              <sigcoeff.jar>${project.build.directory}/spark-sigcoeff.jar</sigcoeff.jar>
            </systemPropertyVariables>
          </configuration>
        </plugin>
        <plugin>
          <artifactId>maven-surefire-plugin</artifactId>
          <version>3.5.4</version>
          <configuration>
            <argLine>${test.jvm.options}</argLine>
          </configuration>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>

  <profiles>
    <!-- Spark 4.0 does not start on JDK 24 or later. -->
    <profile>
      <id>new-jdk</id>
      <activation>
        <jdk>[24,)</jdk>
      </activation>
      <properties>
        <spark.version>4.2.1</spark.version>
      </properties>
    </profile>

    <!-- Spark 3.5 is built with Scala 2.12, so it needs a jar of its own. The launcher does not use it. -->
    <profile>
      <id>spark-3.5</id>
      <properties>
        <spark.version>3.5.10</spark.version>
        <scala.binary.version>2.12</scala.binary.version>
      </properties>
      <build>
        <directory>${project.basedir}/target/spark-3.5</directory>
        <pluginManagement>
          <plugins>
            <plugin>
              <artifactId>maven-failsafe-plugin</artifactId>
              <configuration>
                <excludedGroups>launcher</excludedGroups>
              </configuration>
            </plugin>
          </plugins>
        </pluginManagement>
      </build>
    </profile>

    <!-- With spark-3.5, for a Spark 3.5 that was built with Scala 2.13. It must stay after that profile. -->
    <profile>
      <id>scala-2.13</id>
      <properties>
        <scala.binary.version>2.13</scala.binary.version>
      </properties>
      <build>
        <directory>${project.basedir}/target/spark-3.5_2.13</directory>
      </build>
    </profile>

    <!-- Fetches RAPIDS (1 GB) here, since Maven looks for it before any plugin of spark-sigcoeff-udf runs. -->
    <profile>
      <id>rapids</id>
      <properties>
        <rapids.version>26.08.1</rapids.version>
        <rapids.name>rapids-4-spark_${scala.binary.version}</rapids.name>
      </properties>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-dependency-plugin</artifactId>
            <!-- This version fetches a jar without reading its POM. -->
            <version>2.8</version>
            <inherited>false</inherited>
            <executions>
              <execution>
                <id>fetch-rapids</id>
                <phase>validate</phase>
                <goals>
                  <goal>copy</goal>
                </goals>
                <configuration>
                  <artifactItems>
                    <artifactItem>
                      <groupId>com.nvidia</groupId>
                      <artifactId>${rapids.name}</artifactId>
                      <version>${rapids.version}</version>
                    </artifactItem>
                  </artifactItems>
                  <outputDirectory>${project.basedir}/target/rapids</outputDirectory>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>

    <profile>
      <id>benchmarks</id>
      <modules>
        <module>benchmarks</module>
      </modules>
    </profile>

    <!-- On unless -Dslow is given. -->
    <profile>
      <id>without-slow-tests</id>
      <activation>
        <property>
          <name>!slow</name>
        </property>
      </activation>
      <properties>
        <excludedGroups>slow</excludedGroups>
      </properties>
    </profile>

    <!-- On unless -Dquick is given. These tools link to javac's internals, so they run on the JDKs they know. -->
    <profile>
      <id>lint</id>
      <activation>
        <jdk>[17,26)</jdk>
        <property>
          <name>!quick</name>
        </property>
      </activation>
      <properties>
        <maven.compiler.failOnWarning>true</maven.compiler.failOnWarning>
        <!-- Records hold primitive arrays throughout the numerical code. -->
        <errorprone>-Xplugin:ErrorProne -XepDisableWarningsInGeneratedCode -XepExcludedPaths:${unlinted} -Xep:ArrayRecordComponent:OFF</errorprone>
      </properties>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-compiler-plugin</artifactId>
            <configuration>
              <showWarnings>true</showWarnings>
              <compilerArgs>
                <arg>-XDcompilePolicy=simple</arg>
                <arg>--should-stop=ifError=FLOW</arg>
              </compilerArgs>
              <annotationProcessorPaths>
                <path>
                  <groupId>com.google.errorprone</groupId>
                  <artifactId>error_prone_core</artifactId>
                  <version>2.42.0</version>
                </path>
                <path>
                  <groupId>com.uber.nullaway</groupId>
                  <artifactId>nullaway</artifactId>
                  <version>0.12.10</version>
                </path>
              </annotationProcessorPaths>
            </configuration>
            <executions>
              <execution>
                <id>default-compile</id>
                <configuration>
                  <compilerArgs combine.children="append">
                    <arg>${errorprone} -Xep:NullAway:ERROR -XepOpt:NullAway:AnnotatedPackages=io.sigcoeff</arg>
                  </compilerArgs>
                </configuration>
              </execution>
              <execution>
                <id>default-testCompile</id>
                <configuration>
                  <compilerArgs combine.children="append">
                    <arg>${errorprone} -Xep:NullAway:OFF -XepOpt:NullAway:AnnotatedPackages=io.sigcoeff</arg>
                  </compilerArgs>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <groupId>com.diffplug.spotless</groupId>
            <artifactId>spotless-maven-plugin</artifactId>
            <version>3.5.0</version>
            <configuration>
              <java>
                <googleJavaFormat>
                  <version>1.28.0</version>
                  <reflowLongStrings>true</reflowLongStrings>
                </googleJavaFormat>
              </java>
            </configuration>
            <executions>
              <execution>
                <phase>validate</phase>
                <goals>
                  <goal>check</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
