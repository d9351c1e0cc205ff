import { InputError } from "../../errors.ts";

export interface S3Address {
  /** By default `AWS_ENDPOINT_URL_S3`, then `AWS_ENDPOINT_URL`, then AWS itself. */
  endpoint?: string;
  /** By default `AWS_REGION`, then `AWS_DEFAULT_REGION`, then us-east-1. */
  region?: string;
  /** Whether a custom endpoint takes the bucket in the path, as it does by default. */
  pathStyle?: boolean;
}

/** Where a lake is on S3. Holds no secret. */
export interface S3Location {
  url: string;
  bucket: string;
  /** Empty, or ending in `/`. */
  prefix: string;
  /** Without a final `/`; `undefined` for AWS itself. */
  endpoint: string | undefined;
  region: string;
  pathStyle: boolean;
}

export function locate(url: string, address: S3Address): S3Location {
  const [, bucket, path = ""] = /^s3:\/\/([a-z0-9][\w.-]{2,254})(?:\/(.*))?$/i.exec(url) ?? [];
  const folders = path.split("/").filter(Boolean);
  // Neither this message nor the next repeats the text, which may hold a password.
  if (!bucket || folders.some((folder) => /^\.\.?$|[*?[]/.test(folder))) {
    throw new InputError(
      "The lake's address is not valid. Write it as s3://bucket/prefix, without credentials, wildcards or `..`.",
    );
  }
  const { env } = process;
  const endpoint = readEndpoint(address.endpoint || env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL);
  return {
    url: `s3://${[bucket, ...folders].join("/")}`,
    bucket,
    prefix: folders.map((folder) => `${folder}/`).join(""),
    endpoint,
    region: address.region || env.AWS_REGION || env.AWS_DEFAULT_REGION || "us-east-1",
    pathStyle: endpoint !== undefined && (address.pathStyle ?? true),
  };
}

function readEndpoint(text: string | undefined): string | undefined {
  if (!text) return undefined;
  const url = /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
  if (!url || url.username || url.password) {
    throw new InputError(
      "The S3 endpoint is not valid. Set AWS_ENDPOINT_URL to an address such as http://127.0.0.1:9000, " +
        "and give credentials in AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.",
    );
  }
  return url.origin + url.pathname.replace(/\/+$/, "");
}
