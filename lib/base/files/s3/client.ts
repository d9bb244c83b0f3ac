import type * as Sdk from "@aws-sdk/client-s3";
import { IOError, LinealError, UsageError } from "../../errors/lineal-error.js";
import { onDemand } from "../../on-demand.js";

const loadSdk = onDemand<typeof Sdk>(module, "@aws-sdk/client-s3");

/** The standard variables that say where S3 is and who is asking. A cluster's executors are given the driver's. */
export const S3_VARIABLES = [
  "AWS_ENDPOINT_URL_S3",
  "AWS_ENDPOINT_URL",
  "AWS_REGION",
  "AWS_DEFAULT_REGION",
  "AWS_ACCESS_KEY_ID",
  "AWS_SECRET_ACCESS_KEY",
  "AWS_SESSION_TOKEN",
  "AWS_MAX_ATTEMPTS",
  "AWS_EC2_METADATA_DISABLED",
] as const;

export interface Address {
  readonly Bucket: string;
  readonly Key: string;
}

/** A key is taken as it is written: `%`, `?` and `#` mean nothing special. */
export function addressOf(path: string): Address {
  const [, Bucket, Key = ""] = /^s3a?:\/\/([^/]+)(?:\/(.*))?$/is.exec(path) ?? [];
  if (Bucket === undefined) throw new UsageError("INVALID_PATH", `"${path}" names no bucket. Write s3://bucket/key.`);
  return { Bucket, Key };
}

let current: { environment: string; client: Sdk.S3 } | undefined;

function client(): Sdk.S3 {
  const { env } = process;
  const environment = JSON.stringify([env["AWS_PROFILE"], ...S3_VARIABLES.map((name) => env[name])]);
  if (current?.environment === environment) return current.client;
  const endpoint = env["AWS_ENDPOINT_URL_S3"] ?? env["AWS_ENDPOINT_URL"];
  const region = env["AWS_REGION"] ?? env["AWS_DEFAULT_REGION"] ?? "us-east-1";
  const made = new (sdk().S3)({
    region,
    followRegionRedirects: true,
    maxAttempts: Number(env["AWS_MAX_ATTEMPTS"] ?? 5),
    requestHandler: { connectionTimeout: 10_000, socketTimeout: 60_000 },
    // Other makers' servers seldom have a name for each bucket, or know Amazon's newer checksums.
    ...(endpoint && {
      endpoint,
      forcePathStyle: true,
      requestChecksumCalculation: "WHEN_REQUIRED",
      responseChecksumValidation: "WHEN_REQUIRED",
    }),
  });
  current = { environment, client: made };
  return made;
}

function sdk(): typeof Sdk {
  try {
    return loadSdk();
  } catch (cause) {
    throw new UsageError("MISSING_DEPENDENCY", "s3:// paths need the AWS SDK. Run: npm install @aws-sdk/client-s3", {
      cause,
    });
  }
}

export const statusOf = (error: unknown): number | undefined =>
  (error as { $metadata?: { httpStatusCode?: number } } | undefined)?.$metadata?.httpStatusCode;

/** Whether a request is known to have had no effect: it was sent only once, and the server turned it down. */
export function wasRefused(error: unknown): boolean {
  const { httpStatusCode = 0, attempts = 1 } = (error as Partial<Sdk.S3ServiceException> | undefined)?.$metadata ?? {};
  return attempts === 1 && httpStatusCode >= 400 && httpStatusCode < 500;
}

/** Makes requests, which the SDK retries, and names the path if they fail. */
export async function s3<R>(
  action: "read" | "write",
  path: string,
  request: (client: Sdk.S3) => Promise<R>,
): Promise<R> {
  try {
    return await request(client());
  } catch (cause) {
    if (cause instanceof LinealError) throw cause;
    const { name, message, code } = cause as NodeJS.ErrnoException;
    const status = statusOf(cause);
    const advice =
      name === "CredentialsProviderError" || status === 403 ? " Check the AWS credentials, and what they may do." : "";
    const reason = [code ?? name, status && `HTTP ${status}`, message !== "UnknownError" && message]
      .filter(Boolean)
      .join(", ");
    throw new IOError(
      action === "read" ? "READ_FAILED" : "WRITE_FAILED",
      `Cannot ${action} ${path}: ${reason}.${advice}`,
      { cause },
    );
  }
}
