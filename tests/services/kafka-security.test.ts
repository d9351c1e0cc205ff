import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { temporaryFolder } from "../support/temporary.ts";
import { type KafkaServer, startKafka } from "./support/kafka.ts";
import { kafkaLake } from "./support/kafka-clients.ts";

const PASSWORD = "correct-horse";
const folder = temporaryFolder();
const [cert, key, both] = ["cert.pem", "key.pem", "both.pem"].map((name) => join(folder, name)) as [
  string,
  string,
  string,
];

let kafka: KafkaServer;
beforeAll(async () => {
  // One self-signed certificate is the authority, the broker's and the client's.
  const request =
    "req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
  execFileSync("openssl", [...request.split(" "), "-keyout", key, "-out", cert], { stdio: "ignore" });
  writeFileSync(both, Buffer.concat([readFileSync(key), readFileSync(cert)]));
  const security = "org.apache.kafka.common.security";
  kafka = await startKafka({
    listeners: { MUTUAL: "SSL", LOGIN: "SASL_SSL" },
    properties: {
      "ssl.keystore.type": "PEM",
      "ssl.keystore.location": both,
      "ssl.truststore.type": "PEM",
      "ssl.truststore.location": cert,
      "listener.name.mutual.ssl.client.auth": "required",
      "sasl.enabled.mechanisms": "PLAIN,SCRAM-SHA-256,SCRAM-SHA-512",
      "listener.name.login.plain.sasl.jaas.config": `${security}.plain.PlainLoginModule required user_ana="${PASSWORD}";`,
      "listener.name.login.scram-sha-256.sasl.jaas.config": `${security}.scram.ScramLoginModule required;`,
      "listener.name.login.scram-sha-512.sasl.jaas.config": `${security}.scram.ScramLoginModule required;`,
    },
    formatArgs: [256, 512].map((bits) => `--add-scram=SCRAM-SHA-${bits}=[name=ana,password=${PASSWORD}]`),
  });
});

const login = (mechanism: string) => ({
  sasl_mechanism: mechanism,
  username: "ana",
  password: PASSWORD,
  ca_file: cert,
});

function lakeOn(listener: string, settings: Record<string, string>) {
  const all = Object.entries({ brokers: kafka.listeners[listener], ...settings });
  return kafkaLake(
    kafka,
    Object.fromEntries(all.map(([name, value]) => [`SKYSAFE_KAFKA_${name.toUpperCase()}`, value])),
  );
}

test.each([
  ["a client certificate", "MUTUAL", { ca_file: cert, cert_file: cert, key_file: key }],
  ["PLAIN", "LOGIN", login("plain")],
  ["SCRAM-SHA-256", "LOGIN", login("scram-sha-256")],
  ["SCRAM-SHA-512", "LOGIN", login("SCRAM-SHA-512")],
])("writes and reads over TLS with %s", async (_, listener, settings) => {
  const { skysafe, rows } = await lakeOn(listener, settings);
  await skysafe.ok(["simulate", "sensors", "--duration", "20s", "--to", "kafka"]);
  await skysafe.ok(["stream", "--once"]);
  expect(await rows("formatted.road_sensors")).toBe(20);
});

test.each([
  ["a wrong PLAIN password", "LOGIN", { ...login("PLAIN"), password: "wrong-secret" }, "kafka.password"],
  [
    "a wrong SCRAM password",
    "LOGIN",
    { ...login("SCRAM-SHA-512"), password: "wrong-secret" },
    "kafka.password",
  ],
  ["an unknown authority", "MUTUAL", { tls: "true" }, "kafka.ca_file"],
  ["a missing file", "MUTUAL", { ca_file: join(folder, "wrong-secret") }, "kafka.ca_file"],
])("%s stops the stream, names the setting, and shows no secret", async (_, listener, settings, named) => {
  const { code, stderr } = await (await lakeOn(listener, settings)).skysafe.run(["stream"]);
  expect([code, stderr]).toEqual([2, expect.stringContaining(named)]);
  expect(stderr).not.toContain("wrong-secret");
});

test.each([
  ["TLS", {}],
  ["a login", { ca_file: cert }],
])("a broker that expects %s is reported once the time is up", async (_, settings) => {
  const { skysafe } = await lakeOn("LOGIN", { ...settings, timeout: "2s" });
  const { code, stderr } = await skysafe.run(["stream", "--once"]);
  expect([code, stderr]).toEqual([1, expect.stringContaining("whether it expects TLS or a login")]);
});
