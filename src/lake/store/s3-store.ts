import { randomUUID } from "node:crypto";
import { createReadStream, createWriteStream } from "node:fs";
import { rm } from "node:fs/promises";
import { join, resolve } from "node:path";
import type { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import {
  CreateBucketCommand,
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  type ListObjectsV2Output,
  PutObjectCommand,
  type S3Client,
} from "@aws-sdk/client-s3";
import { Upload } from "@aws-sdk/lib-storage";
import { hasCode, SkysafeError } from "../../errors.ts";
import { FileCache } from "./file-cache.ts";
import type { ObjectStore, StoredObject } from "./object-store.ts";
import { createS3Client } from "./s3-client.ts";
import { codeOf, statusOf } from "./s3-errors.ts";
import { locate, type S3Address, type S3Location } from "./s3-location.ts";
import { S3Requests } from "./s3-requests.ts";

export interface S3Options extends S3Address {
  /** May be shared by any number of processes and lakes. */
  cacheFolder: string;
  cacheBytes: number;
  /** How long the server may stay silent before a request is tried again; 20 seconds by default. */
  stallMs?: number;
}

export interface S3Credentials {
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken?: string;
}

/** The object metadata that tells which call to `create` wrote it. */
const WRITER = "skysafe-writer";

/** A lake in an S3 bucket, read through a cache on the local disk. */
export class S3Store implements ObjectStore {
  readonly url: string;
  readonly scratchRoot: string;
  readonly location: S3Location;
  readonly #client: S3Client;
  readonly #requests: S3Requests;
  readonly #cache: FileCache;

  constructor(url: string, options: S3Options) {
    this.location = locate(url, options);
    this.url = this.location.url;
    const cacheFolder = resolve(options.cacheFolder);
    this.scratchRoot = join(cacheFolder, "scratch");
    this.#client = createS3Client(this.location, options.stallMs ?? 20_000);
    this.#requests = new S3Requests(this.location);
    this.#cache = new FileCache(cacheFolder, options.cacheBytes);
  }

  get(key: string): Promise<Buffer | undefined> {
    return this.#run("read", key, () => this.#open(key).then(buffer, ignoring("NoSuchKey")));
  }

  async put(key: string, bytes: Uint8Array): Promise<void> {
    await this.#run("write", key, () =>
      this.#client.send(new PutObjectCommand({ ...this.#at(key), Body: bytes })),
    );
  }

  create(key: string, bytes: Uint8Array): Promise<"created" | "exists"> {
    const writer = randomUUID();
    const request = { ...this.#at(key), Body: bytes, IfNoneMatch: "*", Metadata: { [WRITER]: writer } };
    return this.#run("create", key, async () => {
      try {
        await this.#client.send(new PutObjectCommand(request));
        return "created";
      } catch (error) {
        if (statusOf(error) !== 412) throw error;
      }
      // What is in the way may be an earlier try of this call, whose reply was lost. The bytes cannot
      // tell: a rival may have written the same ones.
      const found = await this.#client.send(new HeadObjectCommand(this.#at(key))).catch(ignoring("NotFound"));
      return found?.Metadata?.[WRITER] === writer ? "created" : "exists";
    });
  }

  async upload(key: string, localFile: string): Promise<void> {
    await this.#run("write", key, async () => {
      const Body = createReadStream(localFile);
      const upload = new Upload({ client: this.#client, params: { ...this.#at(key), Body } });
      await upload.done().finally(() => Body.destroy());
    });
    // The object is safe now. A cache that cannot take it only costs a download.
    await this.#cache.adopt(this.#cacheKey(key), localFile).catch(() => rm(localFile, { force: true }));
  }

  localFile(key: string, options?: { fresh?: boolean }): Promise<string> {
    const download = (file: string): Promise<void> =>
      this.#run("read", key, async () => pipeline(await this.#open(key), createWriteStream(file)));
    return this.#cache.use(this.#cacheKey(key), download, options);
  }

  holds(key: string, { size }: { size: number }): Promise<boolean> {
    return this.#run("read", key, async () => {
      const found = await this.#client.send(new HeadObjectCommand(this.#at(key))).catch(ignoring("NotFound"));
      return found?.ContentLength === size;
    });
  }

  release(): Promise<void> {
    return this.#cache.release();
  }

  async *list(prefix: string): AsyncIterable<StoredObject> {
    for await (const page of this.#pages(prefix)) {
      for (const { Key, Size = 0, LastModified } of page.Contents ?? []) {
        // Web consoles mark a folder with an empty object.
        if (!Key || Key.endsWith("/")) continue;
        yield { key: Key.slice(this.location.prefix.length), size: Size, modified: Number(LastModified) };
      }
    }
  }

  async folders(prefix: string): Promise<string[]> {
    const names: string[] = [];
    for await (const page of this.#pages(prefix, "/")) {
      for (const { Prefix = "" } of page.CommonPrefixes ?? [])
        names.push(Prefix.slice(this.#at(prefix).Key.length, -1));
    }
    return names;
  }

  async delete(key: string): Promise<void> {
    await this.#run("delete", key, () =>
      this.#client.send(new DeleteObjectCommand(this.#at(key))).catch(ignoring("NoSuchKey")),
    );
    await this.#cache.forget(this.#cacheKey(key));
  }

  /** Creates the bucket if it is missing, and refuses a store on which two writers could both commit. */
  async prepare(): Promise<void> {
    // Asking about the bucket itself would need more rights than a lake does.
    const isSafe = await this.#honoursIfNoneMatch().catch(async (error) => {
      if (!hasCode(error, "NoSuchBucket")) throw error;
      await this.#createBucket();
      return this.#honoursIfNoneMatch();
    });
    if (!isSafe) {
      throw new SkysafeError(
        `${this.url} cannot hold a lake: its server does not honour If-None-Match, so one commit could ` +
          "overwrite another. Use AWS S3, a current MinIO, or another store with conditional writes.",
      );
    }
  }

  /** What the standard chain resolves to now. Never print or store them. */
  credentials(): Promise<S3Credentials> {
    return this.#requests.run(`open ${this.url}`, () => this.#client.config.credentials());
  }

  async *#pages(prefix: string, Delimiter?: string): AsyncIterable<ListObjectsV2Output> {
    const { Bucket, Key: Prefix } = this.#at(prefix);
    let ContinuationToken: string | undefined;
    do {
      const request = { Bucket, Prefix, Delimiter, ContinuationToken };
      const page = await this.#run("list", prefix, () =>
        this.#client.send(new ListObjectsV2Command(request)),
      );
      yield page;
      ContinuationToken = page.NextContinuationToken;
    } while (ContinuationToken);
  }

  async #createBucket(): Promise<void> {
    const Bucket = this.location.bucket;
    await this.#requests.run(`create the bucket "${Bucket}"`, () =>
      this.#client.send(new CreateBucketCommand({ Bucket })).catch(ignoring("BucketAlreadyOwnedByYou")),
    );
  }

  async #honoursIfNoneMatch(): Promise<boolean> {
    const key = `_probe-${randomUUID()}`;
    const create = () =>
      this.create(key, Buffer.from("probe")).catch(ignoring("NotImplemented", "NoSuchKey"));
    if ((await create()) !== "created") return false;
    try {
      return (await create()) === "exists";
    } finally {
      await this.delete(key);
    }
  }

  async #open(key: string): Promise<Readable> {
    return (await this.#client.send(new GetObjectCommand(this.#at(key)))).Body as Readable;
  }

  #run<T>(verb: string, key: string, operation: () => Promise<T>): Promise<T> {
    return this.#requests.run(`${verb} ${this.url}/${key}`, operation);
  }

  #at(key: string): { Bucket: string; Key: string } {
    return { Bucket: this.location.bucket, Key: this.location.prefix + key };
  }

  #cacheKey(key: string): string {
    return `${this.location.endpoint ?? "aws"} ${this.url}/${key}`;
  }
}

function ignoring(...codes: string[]): (error: unknown) => undefined {
  return (error) => {
    if (!codes.includes(codeOf(error))) throw error;
  };
}
