import { InputError } from "../errors.ts";
import type { Reader } from "./reader.ts";

export const readAirports: Reader = async () => {
  throw new InputError("this version cannot read airports yet.");
};
