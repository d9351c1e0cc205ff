import { setTimeout as sleep } from "node:timers/promises";
import { SkysafeError } from "../errors.ts";
import type { Column, ColumnType } from "../lake/table-spec.ts";
import { type Access, ElasticServer, reasonOf } from "./elasticsearch-access.ts";

const BULK_ITEMS = 2000;
const BULK_BYTES = 4 * 2 ** 20;
/** Before each further try of the items that a busy server has put off. */
const BULK_PAUSES = [250, 1000, 3000];
const SEARCH_PAGE = 2000;

export type Fields = Record<string, { type?: string; ignore_above?: number }>;

const FIELD_TYPES: Record<ColumnType, Fields[string]> = {
  // Lucene refuses a very long term, and its whole document with it.
  text: { type: "keyword", ignore_above: 1024 },
  boolean: { type: "boolean" },
  integer: { type: "integer" },
  bigint: { type: "long" },
  unsigned: { type: "unsigned_long" },
  double: { type: "double" },
  date: { type: "date" },
  timestamp: { type: "date" },
};

export function fieldsFor(columns: readonly Column[]): Fields {
  return Object.fromEntries(columns.map(({ name, type }) => [name, FIELD_TYPES[type]]));
}

/** Takes effect unless the index holds a higher version of the document. */
export interface Write {
  id: string;
  version: number;
  /** One line of JSON. Without it, the document is deleted. */
  source?: string;
}

export interface BulkResult {
  applied: number;
  /** The ids of which the index holds a higher version. */
  outdated: string[];
  rejected: { id: string; reason: string }[];
}

interface ItemReply {
  status: number;
  error?: unknown;
}

/** One index of Elasticsearch or OpenSearch, over the plain HTTP that both speak. */
export class SearchIndex {
  readonly #server: ElasticServer;

  constructor(
    access: Access,
    readonly name: string,
  ) {
    this.#server = new ElasticServer("Elasticsearch", access);
  }

  /** Creates the index, or adds the fields that it lacks. Other fields stay as their owner has mapped them. */
  async ensure(fields: Fields): Promise<void> {
    const server = this.#server;
    let reply = await server.send(`${this.name}/_mapping`);
    if (reply.status === 404) {
      const body = JSON.stringify({ mappings: { properties: fields } });
      const created = await server.send(this.name, { method: "PUT", body });
      if (!created.body.includes("resource_already_exists_exception")) {
        return void server.read(created, `create the index ${this.name}`);
      }
      reply = await server.send(`${this.name}/_mapping`);
    }
    // An alias answers with the names of its indices.
    const indices = server.read<Record<string, { mappings?: { properties?: Fields } }>>(
      reply,
      `show the mapping of ${this.name}`,
    );
    const mappings = Object.values(indices).map((index) => index?.mappings);
    if (mappings.length === 0 || mappings.includes(undefined)) throw server.notUnderstood();
    const missing = Object.entries(fields).filter(([name, { type }]) => {
      const found = mappings.map((mapping) => mapping?.properties?.[name]);
      const other = found.find((field) => field && field.type !== type);
      if (other && type === "geo_point") {
        throw new SkysafeError(
          `The index ${this.name} maps ${name} as ${other.type ?? "object"}, not as geo_point, and a field's ` +
            "type cannot be changed. Delete the index, or name another in elasticsearch.index.",
        );
      }
      return found.includes(undefined);
    });
    if (missing.length === 0) return;
    const body = JSON.stringify({ properties: Object.fromEntries(missing) });
    server.read(
      await server.send(`${this.name}/_mapping`, { method: "PUT", body }),
      `add fields to ${this.name}`,
    );
  }

  async count(query: object): Promise<number> {
    const reply = await this.#server.send(`${this.name}/_count`, { body: JSON.stringify({ query }) });
    return this.#server.read<{ count: number }>(reply, `count in ${this.name}`).count;
  }

  /** Sends the writes in bounded requests. A search that follows sees them. */
  async write(writes: readonly Write[]): Promise<BulkResult> {
    const result: BulkResult = { applied: 0, outdated: [], rejected: [] };
    for (const chunk of inChunks(writes)) await this.#writeChunk(chunk, result);
    return result;
  }

  /** Deletes what a query finds, unless it has been replaced since. This needs no `_delete_by_query`. */
  async deleteMatching(query: object): Promise<BulkResult> {
    const result: BulkResult = { applied: 0, outdated: [], rejected: [] };
    const seen = new Set<string>();
    for (;;) {
      const found = await this.#find(query);
      const fresh = found.filter(({ id }) => !seen.has(id));
      for (const { id } of fresh) seen.add(id);
      await this.#writeChunk(fresh, result);
      // What has been deleted no longer matches, so the first page is always the next.
      if (found.length < SEARCH_PAGE || fresh.length === 0) return result;
    }
  }

  async #find(query: object): Promise<Write[]> {
    const body = JSON.stringify({ query, size: SEARCH_PAGE, version: true, _source: false });
    const { hits } = this.#server.read<{ hits?: { hits?: { _id: string; _version: number }[] } }>(
      await this.#server.send(`${this.name}/_search`, { body }),
      `search ${this.name}`,
    );
    if (!hits?.hits) throw this.#server.notUnderstood();
    return hits.hits.map((hit) => ({ id: hit._id, version: hit._version }));
  }

  async #writeChunk(chunk: readonly Write[], result: BulkResult): Promise<void> {
    let waiting = chunk;
    for (let attempt = 0; waiting.length > 0; attempt++) {
      const pause = BULK_PAUSES[attempt];
      const putOff: Write[] = [];
      for (const [write, { status, error }] of await this.#bulk(waiting)) {
        if (status === 429 && pause !== undefined) putOff.push(write);
        else if (status === 409) result.outdated.push(write.id);
        // Deleting what is already gone gives 404, without an error.
        else if (status < 300 || (status === 404 && !error)) result.applied++;
        else
          result.rejected.push({
            id: write.id,
            reason: this.#server.quote(reasonOf(error) ?? `HTTP ${status}`),
          });
      }
      waiting = putOff;
      if (waiting.length > 0) await sleep(pause);
    }
  }

  /** The request succeeds even when its items fail, so each write is paired with its own reply. */
  async #bulk(writes: readonly Write[]): Promise<[Write, ItemReply][]> {
    const body = writes.map((write) => bulkLines(this.name, write)).join("");
    const headers = { "content-type": "application/x-ndjson" };
    const { items } = this.#server.read<{ items?: Record<string, ItemReply>[] }>(
      await this.#server.send("_bulk?refresh=true", { headers, body }),
      `write to ${this.name}`,
    );
    return writes.map((write, index) => {
      const item = items?.[index]?.index ?? items?.[index]?.delete;
      if (!item) throw this.#server.notUnderstood();
      return [write, item];
    });
  }
}

function bulkLines(index: string, { id, version, source }: Write): string {
  // Plain `external` would refuse an equal version, which a row that is scored again has.
  const target = { _index: index, _id: id, version, version_type: "external_gte" };
  if (source === undefined) return `${JSON.stringify({ delete: target })}\n`;
  return `${JSON.stringify({ index: target })}\n${source}\n`;
}

function* inChunks(writes: readonly Write[]): Iterable<Write[]> {
  let [chunk, bytes]: [Write[], number] = [[], 0];
  for (const write of writes) {
    const size = Buffer.byteLength(write.source ?? "");
    if (chunk.length === BULK_ITEMS || (chunk.length > 0 && bytes + size > BULK_BYTES)) {
      yield chunk;
      [chunk, bytes] = [[], 0];
    }
    chunk.push(write);
    bytes += size;
  }
  yield chunk;
}
