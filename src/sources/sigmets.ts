import { InputError } from "../errors.ts";
import type { Reader } from "./reader.ts";

export const readSigmets: Reader = async () => {
  throw new InputError("this version cannot read sigmets yet.");
};
