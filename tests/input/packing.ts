import { buffer } from "node:stream/consumers";
import { crc32, deflateRawSync } from "node:zlib";
import tar from "tar-stream";

/** A zip archive of `{ name: content }`. */
export function zipOf(files) {
  const [parts, directory] = [[], []];
  let offset = 0;
  for (const [path, content] of Object.entries(files)) {
    const [name, bytes] = [Buffer.from(path), Buffer.from(content)];
    const packed = deflateRawSync(bytes);
    const facts = Buffer.concat([
      numbers(2, 20, 0x800, 8, 0, 33),
      numbers(4, crc32(bytes), packed.length, bytes.length),
      numbers(2, name.length, 0),
    ]);
    const local = Buffer.concat([Buffer.from("PK\x03\x04"), facts, name, packed]);
    directory.push(Buffer.from("PK\x01\x02\x14\0"), facts, Buffer.alloc(10), numbers(4, offset), name);
    parts.push(local);
    offset += local.length;
  }
  const list = Buffer.concat(directory);
  const end = [numbers(2, 0, 0, parts.length, parts.length), numbers(4, list.length, offset), numbers(2, 0)];
  return Buffer.concat([...parts, list, Buffer.from("PK\x05\x06"), ...end]);
}

function numbers(size, ...values) {
  const bytes = Buffer.alloc(size * values.length);
  for (const [index, value] of values.entries()) bytes.writeUIntLE(value, index * size, size);
  return bytes;
}

export function tarOf(files) {
  const pack = tar.pack();
  for (const [name, content] of Object.entries(files)) pack.entry({ name }, content);
  pack.finalize();
  return buffer(pack);
}

/** A workbook of `{ sheet name: rows }`, as Excel writes it: shared texts, dates as day numbers, no empty cells. */
export function workbookOf(sheets, change = (parts) => parts) {
  const texts = [];
  const cellOf = (value, at) => {
    if (value == null) return "";
    if (value instanceof Date) return `<c r="${at}" s="1"><v>${value / 86_400_000 + 25_569}</v></c>`;
    if (typeof value === "number") return `<c r="${at}"><v>${value}</v></c>`;
    if (typeof value === "boolean") return `<c r="${at}" t="b"><v>${Number(value)}</v></c>`;
    return `<c r="${at}" t="s"><v>${texts.push(value) - 1}</v></c>`;
  };
  const rowOf = (cells, row) =>
    `<row>${cells.map((value, at) => cellOf(value, `${String.fromCharCode(65 + at)}${row + 1}`)).join("")}</row>`;
  const names = Object.keys(sheets);
  const each = (write) => names.map(write).join("");
  return zipOf(
    change({
      ...Object.fromEntries(
        names.map((name, at) => [
          `xl/worksheets/sheet${at}.xml`,
          `<worksheet><sheetData>${sheets[name].map(rowOf).join("")}</sheetData></worksheet>`,
        ]),
      ),
      "xl/workbook.xml": `<workbook><sheets>${each((name, at) => `<sheet name="${name}" r:id="r${at}"/>`)}</sheets></workbook>`,
      "xl/_rels/workbook.xml.rels": `<Relationships>${each((_, at) => `<Relationship Id="r${at}" Target="worksheets/sheet${at}.xml"/>`)}</Relationships>`,
      "xl/styles.xml":
        '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="dd/mm/yyyy\\ hh:mm"/></numFmts>' +
        '<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></styleSheet>',
      "xl/sharedStrings.xml": `<sst>${texts.map((text) => `<si><t>${text}</t></si>`).join("")}</sst>`,
    }),
  );
}
