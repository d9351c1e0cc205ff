import { SaxesParser } from "saxes";
import { InputError, messageOf } from "../errors.ts";
import { LIMITS, MB } from "./limits.ts";
import { excerpt } from "./quote.ts";

/** An element that has just ended. Names are without their prefixes. */
export interface XmlElement {
  name: string;
  attributes: Record<string, string>;
  /** Its text, if it has no elements inside it. */
  text: string;
  parent: XmlElement | undefined;
}

/** Streams the elements of a document in batches, each after those inside it. No entity is ever expanded. */
export async function* xmlElements(
  chunks: AsyncIterable<string> | Iterable<string>,
): AsyncIterable<XmlElement[]> {
  const parser = new SaxesParser({ position: false });
  let ended: XmlElement[] = [];
  let open: XmlElement | undefined;
  let [depth, sinceTag, isLeaf, isStarted] = [0, 0, false, false];
  const addText = (text: string): void => {
    if (open && isLeaf) open.text += text;
  };
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("opentag", ({ name, attributes }) => {
    if (++depth > LIMITS.nesting) throw overLimit(`is nested more than ${LIMITS.nesting} levels deep`);
    open = {
      name: name.slice(name.indexOf(":") + 1),
      attributes: attributes as Record<string, string>,
      text: "",
      parent: open,
    };
    [sinceTag, isLeaf] = [0, true];
  });
  parser.on("closetag", () => {
    if (open) ended.push(open);
    open = open?.parent;
    depth--;
    isLeaf = false;
  });
  const write = (text: string | null): void => {
    try {
      parser.write(text);
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new InputError(
        `its XML is damaged or cut short: ${excerpt(messageOf(error))}. Copy or download it again.`,
      );
    }
  };
  for await (const chunk of chunks) {
    sinceTag += chunk.length;
    write(isStarted ? chunk : chunk.trimStart());
    isStarted ||= chunk.trim() !== "";
    if (sinceTag > LIMITS.xmlText) throw overLimit(`has an element of more than ${LIMITS.xmlText / MB} MB`);
    yield ended;
    ended = [];
  }
  write(null);
}

function overLimit(what: string): InputError {
  return new InputError(`its XML ${what}, which is the limit. Check that it is the right file.`);
}
