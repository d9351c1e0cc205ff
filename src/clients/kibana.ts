import { type Access, ElasticServer } from "./elasticsearch-access.ts";

export interface SavedObject {
  type: string;
  id: string;
  attributes: Record<string, unknown>;
}

export interface ImportResult {
  /** `id` is the one that the object has now: outside the default space, Kibana may give it another. */
  imported: { type: string; id: string }[];
  errors: { type: string; id: string; reason: string }[];
}

interface ImportReply {
  success?: boolean;
  successResults?: { type: string; id: string; destinationId?: string }[];
  errors?: { type: string; id: string; error?: ObjectError }[];
}

interface ObjectError {
  type?: string;
  message?: string;
  references?: { type: string; id: string }[];
}

/** Imports saved objects over those with the same ids. Kibana answers 200 even when some of them fail. */
export async function importObjects(access: Access, objects: readonly SavedObject[]): Promise<ImportResult> {
  const server = new ElasticServer("Kibana", access);
  const form = new FormData();
  const lines = objects.map((object) => `${JSON.stringify(object)}\n`);
  // Kibana refuses a file whose name ends otherwise.
  form.set("file", new Blob(lines, { type: "application/ndjson" }), "skysafe.ndjson");
  const multipart = new Response(form);
  const reply = await server.send("api/saved_objects/_import?overwrite=true", {
    headers: { "kbn-xsrf": "true", "content-type": String(multipart.headers.get("content-type")) },
    body: new Uint8Array(await multipart.arrayBuffer()),
  });
  const {
    success,
    successResults = [],
    errors = [],
  } = server.read<ImportReply>(reply, "import the dashboard");
  if (success !== (errors.length === 0)) throw server.notUnderstood();
  return {
    imported: successResults.map(({ type, id, destinationId }) => ({ type, id: destinationId ?? id })),
    errors: errors.map(({ type, id, error = {} }) => ({ type, id, reason: server.quote(explain(error)) })),
  };
}

function explain({ type = "unknown", message, references = [] }: ObjectError): string {
  const details = message ?? references.map((reference) => `${reference.type} ${reference.id}`).join(", ");
  return details ? `${type}: ${details}` : type;
}
