import { InputError } from "../errors.ts";
import type { Reader } from "./reader.ts";

export const readRoutes: Reader = async () => {
  throw new InputError("this version cannot read routes yet.");
};
