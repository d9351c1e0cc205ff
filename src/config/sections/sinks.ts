import { optionalUrl, section } from "../fields.ts";

export const elasticsearch = section({ url: optionalUrl });

export const webhook = section({ url: optionalUrl });
