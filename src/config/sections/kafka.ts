import * as z from "zod/mini";
import { boolean, list, section } from "../fields.ts";

export const kafka = section({
  brokers: list(z.string()),
  /** Whether `run` and `stream` publish to Kafka, when there are brokers. */
  publish: boolean(true),
});
