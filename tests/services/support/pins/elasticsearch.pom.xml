<?xml version="1.0" encoding="UTF-8"?>
<!-- Elasticsearch's smallest distribution: a real node, without security or scripting. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>skysafe.test</groupId>
  <artifactId>elasticsearch</artifactId>
  <version>1</version>
  <packaging>pom</packaging>
  <dependencies>
    <dependency>
      <groupId>org.elasticsearch.distribution.integ-test-zip</groupId>
      <artifactId>elasticsearch</artifactId>
      <version>8.19.4</version>
      <type>zip</type>
    </dependency>
  </dependencies>
</project>
