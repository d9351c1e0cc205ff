import { InputError } from "../errors.ts";
import type { Reader } from "./reader.ts";

export const readAirlines: Reader = async () => {
  throw new InputError("this version cannot read airlines yet.");
};
