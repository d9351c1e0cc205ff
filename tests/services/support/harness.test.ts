import { GetObjectCommand, PutObjectCommand } from "@aws-sdk/client-s3";
import { Admin } from "@platformatic/kafka";
import { expect, test } from "vitest";
import { chromiumPath } from "./installed.ts";
import { startKafka } from "./kafka.ts";
import { startOpenSearch } from "./opensearch.ts";
import { python, runProgram } from "./python.ts";
import { startS3 } from "./s3.ts";

test("the S3 server keeps its objects over a restart", async () => {
  const s3 = await startS3({ own: true });
  const object = { Bucket: s3.bucket, Key: "kept" };
  await s3.client.send(new PutObjectCommand({ ...object, Body: "still here" }));
  await s3.stop();
  await expect(s3.client.send(new GetObjectCommand(object))).rejects.toThrow("ECONNREFUSED");
  await s3.restart();
  const { Body } = await s3.client.send(new GetObjectCommand(object));
  expect(await Body?.transformToString()).toBe("still here");
  await s3.stop();
});

test("Kafka keeps its topics over a restart, and opens further listeners", async () => {
  const kafka = await startKafka({ listeners: { SECOND: "PLAINTEXT" } });
  const connect = (broker: string) => new Admin({ clientId: "test", bootstrapBrokers: [broker] });
  const before = connect(kafka.brokers);
  await before.createTopics({ topics: ["kept"], partitions: 1, replicas: 1 });
  await before.close();
  await kafka.restart();
  const after = connect(kafka.listeners.SECOND);
  expect(await after.listTopics()).toEqual(["kept"]);
  await after.close();
  await kafka.stop();
});

test("OpenSearch answers a geo query", async () => {
  const search = await startOpenSearch();
  const send = async (method: string, path: string, body: unknown) => {
    const headers = { "content-type": "application/json" };
    return (await fetch(search.url + path, { method, headers, body: JSON.stringify(body) })).json();
  };
  await send("PUT", "/places", { mappings: { properties: { location: { type: "geo_point" } } } });
  await send("PUT", "/places/_doc/paris", { location: { lat: 48.9, lon: 2.4 } });
  await send("PUT", "/places/_doc/nice?refresh", { location: { lat: 43.7, lon: 7.3 } });
  const query = { geo_distance: { distance: "50km", location: { lat: 49, lon: 2.5 } } };
  expect(await send("POST", "/places/_search", { query })).toMatchObject({
    hits: { hits: [{ _id: "paris" }] },
  });
  await search.stop();
});

test("Python has its libraries, and a failure shows what it printed", async () => {
  const code = "import deltalake, pyarrow, pyspark, shapely, sklearn; print(input()[::-1])";
  expect(await python(["-c", code], { input: "ekal" })).toBe("lake\n");
  await expect(python(["-c", "print(6 * 7); exit(1)"])).rejects.toThrow("42");
});

test("Chromium is there", async () => {
  expect(await runProgram(chromiumPath(), ["--version"])).toMatch(/^Chromium \d+/);
});
