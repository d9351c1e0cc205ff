import { InputError, messageOf, SkysafeError } from "../../errors.ts";

/** The brokers gave no answer in time. The same request may succeed later. */
export class KafkaOutage extends SkysafeError {}

export class MissingTopic extends SkysafeError {
  constructor(topic: string) {
    super(`The Kafka topic ${topic} does not exist. "skysafe init --kafka" creates it.`);
  }
}

interface Cause extends Error {
  code?: string;
  /** The name that Kafka's protocol gives to the error. */
  apiId?: string;
  canRetry?: boolean;
  serverErrorMessage?: string | null;
  errors?: unknown[];
}

/** An error and all that it wraps, outermost first. */
function causesOf(error: unknown): Cause[] {
  if (!(error instanceof Error)) return [];
  return [error, ...[error.cause, ...((error as Cause).errors ?? [])].flatMap(causesOf)];
}

/** Whether a broker answered with one of these errors, such as `MESSAGE_TOO_LARGE`. */
export function brokerSaid(error: unknown, ...ids: string[]): boolean {
  return causesOf(error).some(({ apiId }) => apiId !== undefined && ids.includes(apiId));
}

export function rootCause(error: unknown): string {
  const root = causesOf(error).at(-1);
  return (root?.serverErrorMessage || messageOf(root ?? error)).trim().replace(/\.$/, "");
}

/** Explains a failure that trying again cannot mend. For any other it gives nothing. */
export function lastingFailure(error: unknown, doing: string): SkysafeError | undefined {
  if (error instanceof SkysafeError) return error;
  const causes = causesOf(error);
  const has = (code: RegExp): boolean => causes.some((cause) => code.test(cause.code ?? ""));
  const explained = (remedy: string): string => `Kafka could not ${doing}: ${rootCause(error)}. ${remedy}`;

  const isCutOff = causes.at(-1)?.code === "PLT_KFK_NETWORK";
  if (has(/^PLT_KFK_AUTHENTICATION$/) && !isCutOff) {
    return new InputError(explained("Check kafka.username, kafka.password and kafka.sasl_mechanism."));
  }
  if (has(/CERT|^UNABLE_TO_VERIFY|^ERR_(OSSL|SSL)_/)) {
    return new InputError(explained("Check kafka.tls, kafka.ca_file, kafka.cert_file and kafka.key_file."));
  }
  if (causes.some(({ apiId }) => apiId?.endsWith("AUTHORIZATION_FAILED"))) {
    return new InputError(explained("Ask for that right, or set the topic's name to off."));
  }
  if (has(/^PLT_KFK_UNSUPPORTED_API$/)) return new SkysafeError(explained("It needs Kafka 2.8 or later."));
  // A leader that has only just been elected can briefly give the errors that are left out here.
  const refusal = causes.find(
    ({ apiId, canRetry }) => apiId && !canRetry && !/^(UNKNOWN|BROKER|REPLICA)_/.test(apiId),
  );
  return refusal && new SkysafeError(explained(`(${refusal.apiId})`), { cause: error });
}
