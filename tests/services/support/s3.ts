import { randomUUID } from "node:crypto";
import { writeFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import {
  CreateBucketCommand,
  DeleteObjectCommand,
  GetObjectCommand,
  HeadBucketCommand,
  PutObjectCommand,
  paginateListObjectsV2,
  S3Client,
} from "@aws-sdk/client-s3";
import { afterAll } from "vitest";
import { temporaryFolder } from "../../support/temporary.ts";
import { installed } from "./installed.ts";
import { freePort, LOOPBACK, type Server, startServer } from "./server.ts";

process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = "true";

const REGION = "us-east-1";

interface Account {
  endpoint: string;
  accessKey: string;
  secretKey: string;
  bucket: string;
}

export interface S3Server extends Account, Pick<Server, "stop" | "restart"> {
  /** The variables that point skysafe, or any AWS client, at this server. */
  env: Record<string, string>;
  /** For looking at the bucket without going through skysafe. */
  client: S3Client;
  /** An `s3://bucket/prefix` that holds nothing yet. */
  newLake(): string;
}

const cleanUps: (() => Promise<void>)[] = [];
afterAll(async () => {
  for (const cleanUp of cleanUps.splice(0)) await cleanUp();
});

/**
 * Starts SeaweedFS with one bucket, or MinIO if SKYSAFE_TEST_S3_SERVER says so.
 * With SKYSAFE_TEST_S3_ENDPOINT, _ACCESS_KEY, _SECRET_KEY and _BUCKET set,
 * that server is used instead, under a prefix that is deleted afterwards. A test that stops the server asks
 * for its `own`.
 */
export async function startS3({ own = false } = {}): Promise<S3Server> {
  const given = own ? undefined : givenAccount();
  const account = given ?? {
    endpoint: `http://${LOOPBACK}:${await freePort()}`,
    accessKey: "skysafe-test",
    secretKey: `secret-${randomUUID()}`,
    bucket: "skysafe-test",
  };
  const client = new S3Client({
    endpoint: account.endpoint,
    region: REGION,
    forcePathStyle: true,
    credentials: { accessKeyId: account.accessKey, secretAccessKey: account.secretKey },
    requestChecksumCalculation: "WHEN_REQUIRED",
    responseChecksumValidation: "WHEN_REQUIRED",
    requestHandler: { connectionTimeout: 10_000, socketTimeout: 30_000 },
  });
  const prefix = `skysafe-test-${randomUUID()}`;
  const start = process.env.SKYSAFE_TEST_S3_SERVER === "minio" ? startMinio : startSeaweed;
  const server = given ? await borrow(account, client, prefix) : await start(account, client);
  let lakes = 0;
  return {
    ...account,
    client,
    env: {
      AWS_ENDPOINT_URL: account.endpoint,
      AWS_ACCESS_KEY_ID: account.accessKey,
      AWS_SECRET_ACCESS_KEY: account.secretKey,
      AWS_REGION: REGION,
      AWS_EC2_METADATA_DISABLED: "true",
    },
    newLake: () => `s3://${account.bucket}/${prefix}/lake-${++lakes}`,
    stop: server.stop,
    restart: server.restart,
  };
}

function givenAccount(): Account | undefined {
  if (!process.env.SKYSAFE_TEST_S3_ENDPOINT) return undefined;
  const variable = (name: string): string => {
    const value = process.env[`SKYSAFE_TEST_S3_${name}`];
    if (!value) throw new Error(`SKYSAFE_TEST_S3_ENDPOINT is set, so set SKYSAFE_TEST_S3_${name} too.`);
    return value;
  };
  return {
    endpoint: variable("ENDPOINT"),
    accessKey: variable("ACCESS_KEY"),
    secretKey: variable("SECRET_KEY"),
    bucket: variable("BUCKET"),
  };
}

async function borrow({ bucket: Bucket }: Account, client: S3Client, prefix: string) {
  await ensureBucket(client, Bucket);
  cleanUps.push(async () => {
    for await (const page of paginateListObjectsV2({ client }, { Bucket, Prefix: `${prefix}/` })) {
      const keys = (page.Contents ?? []).map(({ Key }) => Key);
      await Promise.all(keys.map((Key) => client.send(new DeleteObjectCommand({ Bucket, Key }))));
    }
  });
  const refuse = () => Promise.reject(new Error("Only startS3({ own: true }) gives a server to stop."));
  return { stop: refuse, restart: refuse };
}

async function ensureBucket(client: S3Client, Bucket: string): Promise<void> {
  await client
    .send(new HeadBucketCommand({ Bucket }))
    .catch(() => client.send(new CreateBucketCommand({ Bucket })));
}

async function startSeaweed(account: Account, client: S3Client): Promise<Server> {
  const folder = temporaryFolder();
  const { accessKey, secretKey, bucket: Bucket } = account;
  const identity = { name: "test", credentials: [{ accessKey, secretKey }], actions: ["Admin"] };
  writeFileSync(join(folder, "s3.json"), JSON.stringify({ identities: [identity] }));
  const flags: Record<string, unknown> = {
    dir: folder,
    ip: LOOPBACK,
    "ip.bind": LOOPBACK,
    "master.telemetry": false,
    "master.electionTimeout": "1s",
    "master.volumeSizeLimitMB": 1024,
    "volume.max": 100,
    "volume.minFreeSpace": "100MiB",
    "volume.preStopSeconds": 0,
    "filer.localSocket": join(folder, "filer.sock"),
    s3: true,
    "s3.port": new URL(account.endpoint).port,
    "s3.port.iceberg": 0,
    "s3.port.lance": 0,
    "s3.config": join(folder, "s3.json"),
    "s3.localSocket": join(folder, "s3.sock"),
    "s3.autoCreateBucket": false,
  };
  for (const part of ["master", "volume", "filer", "s3"]) {
    flags[`${part}.port`] ??= await freePort();
    const grpc = await freePort();
    flags[`${part}.port.grpc`] = grpc;
    // No flag moves these sockets.
    cleanUps.push(() => rm(`/tmp/seaweedfs-${part}-grpc-${grpc}.sock`, { force: true }));
  }
  return startServer({
    command: installed("s3", "bin", "weed"),
    args: ["server", ...Object.entries(flags).map(([name, value]) => `-${name}=${value}`)],
    cwd: folder,
    // SeaweedFS would take these for an account of its own.
    env: { AWS_ACCESS_KEY_ID: undefined, AWS_SECRET_ACCESS_KEY: undefined },
    isReady: () => storesObjects(client, Bucket),
  });
}

function startMinio({ endpoint, accessKey, secretKey, bucket }: Account, client: S3Client): Promise<Server> {
  const folder = temporaryFolder();
  return startServer({
    command: installed("minio", "minio"),
    args: ["server", join(folder, "data"), "--address", new URL(endpoint).host],
    env: {
      HOME: folder,
      MINIO_ROOT_USER: accessKey,
      MINIO_ROOT_PASSWORD: secretKey,
      MINIO_UPDATE: "off",
      MINIO_BROWSER: "off",
    },
    isReady: () => storesObjects(client, bucket),
  });
}

/** A gateway answers before the volumes behind it do. */
async function storesObjects(client: S3Client, Bucket: string): Promise<boolean> {
  const object = { Bucket, Key: "ready" };
  await ensureBucket(client, Bucket);
  await client.send(new PutObjectCommand({ ...object, Body: "ready" }));
  const { Body } = await client.send(new GetObjectCommand(object));
  return (await Body?.transformToString()) === "ready";
}
