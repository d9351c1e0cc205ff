export interface StoredObject {
  key: string;
  size: number;
  /** Epoch milliseconds. */
  modified: number;
}

/**
 * Where a lake's bytes live. Keys are `/`-separated and relative to the lake's root.
 *
 * Every write is atomic: a reader sees the whole object or none of it, whenever the writer dies.
 * A read sees every write that has returned.
 */
export interface ObjectStore {
  /** The root, as shown to users: an absolute folder or `s3://bucket/prefix`. Holds no secret. */
  readonly url: string;

  /** For a store that needs it: creates its bucket, and fails unless it keeps the promise of `create`. */
  prepare?(): Promise<void>;

  /** A small object's current bytes, never from a cache; `undefined` when there is none. */
  get(key: string): Promise<Buffer | undefined>;

  /** Creates or replaces a small object. Unless it is `durable`, a power cut may lose it or leave it empty. */
  put(key: string, bytes: Uint8Array, options?: { durable?: boolean }): Promise<void>;

  /** Durably creates a small object unless the key is taken. Of racing writers, one gets `created`. */
  create(key: string, bytes: Uint8Array): Promise<"created" | "exists">;

  /**
   * Durably stores a local file of any size, and takes the file over: it is gone afterwards.
   * The object is immutable: every upload to one key must hold the same content.
   */
  upload(key: string, localFile: string): Promise<void>;

  /**
   * A local file with an immutable object's bytes, readable until `release`. A missing object
   * fails here or when the file is read. `fresh` bypasses any cached copy.
   */
  localFile(key: string, options?: { fresh?: boolean }): Promise<string>;

  /** Whether an object is there, unharmed. A store that keeps checksums of its own need compare only the size. */
  holds(key: string, expected: { size: number; sha256: string }): Promise<boolean>;

  /** Says that the files from `localFile` are no longer in use, so that a cache may evict them. */
  release(): Promise<void>;

  /** Every object below a folder (`""`, or ending in `/`), in no promised order. */
  list(prefix: string): AsyncIterable<StoredObject>;

  /** The names of the folders directly below one, in no promised order. Some may be empty. */
  folders(prefix: string): Promise<string[]>;

  /** Deleting what is already gone succeeds. */
  delete(key: string): Promise<void>;

  /** A local folder for files on their way to `upload`, on the disk from which that is cheapest. */
  readonly scratchRoot: string;
}

/** The value that a small object holds; `undefined` if there is none, or it is damaged. */
export function jsonIn<T>(bytes: Buffer | string | undefined): T | undefined {
  try {
    return JSON.parse(bytes?.toString() ?? "") ?? undefined;
  } catch {
    return undefined;
  }
}
