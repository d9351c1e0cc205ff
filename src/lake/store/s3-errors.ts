import { SkysafeError } from "../../errors.ts";
import type { S3Location } from "./s3-location.ts";

/** A failed request. Of the server's reply only the code is kept: its text can quote credentials. */
export class S3Error extends SkysafeError {
  /** S3's name for the failure, such as `NoSuchBucket`, or the system's, such as `ECONNREFUSED`. */
  readonly code: string;

  constructor(message: string, code: string) {
    super(message);
    this.code = code;
  }
}

const NETWORK =
  /^(UND_ERR_|HPE_|ECONN|EHOST|ENET|EPIPE|ETIMEDOUT|ENOTFOUND|EAI_AGAIN|ERR_STREAM_PREMATURE_CLOSE)/;
const BAD_CREDENTIALS = /^(InvalidAccessKeyId|SignatureDoesNotMatch|ExpiredToken|InvalidToken)$/;
// `NoSuchUpload` answers the retry of a multipart upload's last step when the first try had finished it.
const PASSING = /^(ConditionalRequestConflict|OperationAborted|RequestTimeout|SlowDown|NoSuchUpload)$/;
const CHECK_ADDRESS = "Check that AWS_ENDPOINT_URL is the address of its S3 API, and AWS_REGION.";

export function codeOf(error: unknown): string {
  const { code, name } = Object(error);
  return String(typeof code === "string" ? code : name).replace(/\W/g, "");
}

export function statusOf(error: unknown): number | undefined {
  return Object(error).$metadata?.httpStatusCode;
}

export function isNetworkError(error: unknown): error is Error {
  return NETWORK.test(codeOf(error));
}

/** Whether the same request may succeed in a moment. */
export function isTransient(error: unknown): boolean {
  const status = statusOf(error) ?? 0;
  const isOverloaded = status === 429 || (status >= 500 && status !== 501);
  return isOverloaded || isNetworkError(error) || PASSING.test(codeOf(error));
}

/** Says what could not be done (`read s3://…`), why, and what to do. Errors that are not S3's pass through. */
export function explain(error: unknown, action: string, location: S3Location): unknown {
  const reason = error instanceof SkysafeError ? undefined : reasonFor(error, location);
  return reason ? new S3Error(`Cannot ${action}: ${reason}`, codeOf(error)) : error;
}

function reasonFor(error: unknown, { bucket, endpoint, region }: S3Location): string | undefined {
  const code = codeOf(error);
  const status = statusOf(error);
  const server = endpoint ?? `AWS S3 in ${region}`;
  if (code === "CredentialsProviderError" || code === "TokenProviderError")
    return "no usable AWS credentials were found. Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE.";
  if (isNetworkError(error))
    return `${server} is unreachable or stopped answering (${code}). Check that it is up, and AWS_ENDPOINT_URL.`;
  if (/CERT|SSL|TLS|SIGNATURE/.test(code))
    return `TLS to ${server} failed (${code}). Check http:// or https://; name a private CA in NODE_EXTRA_CA_CERTS.`;
  if (code === "ERR_INVALID_CHAR" || code === "InvalidArgumentError")
    return "the credentials hold a character that cannot be sent. Check the AWS_* variables for line breaks.";
  if (code === "WebPage") return `${server} answered with a web page. ${CHECK_ADDRESS}`;
  if (status === undefined) return undefined;
  if (code === "NoSuchBucket")
    return `${server} has no bucket "${bucket}". Check the name, or create it with \`skysafe init\`.`;
  if (code === "NoSuchKey") return "the object is missing. Run `skysafe verify` to see what else is.";
  if (BAD_CREDENTIALS.test(code))
    return `${server} refused the credentials (${code}). Check or renew AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.`;
  if (code === "RequestTimeTooSkewed")
    return `this machine's clock is far from that of ${server}. Correct it.`;
  if (status === 403)
    return `${server} denied access (${code}). The credentials must be allowed to list, get, put and delete in "${bucket}".`;
  const remedy = isTransient(error) ? "Check its health and free space, then try again." : CHECK_ADDRESS;
  return `${server} answered ${status} (${code}). ${remedy}`;
}
