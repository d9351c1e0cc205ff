import { generateKeyPairSync, sign, X509Certificate } from "node:crypto";

function der(tag: number, ...parts: (Buffer | string)[]): Buffer {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const length = body.length < 128 ? [body.length] : [0x81, body.length];
  return Buffer.concat([Buffer.from([tag, ...length]), body]);
}

const sequence = (...parts: Buffer[]) => der(0x30, ...parts);
const hex = (text: string) => Buffer.from(text, "hex");

/** A new self-signed certificate for 127.0.0.1, so that the repository holds no private key. */
export function loopbackCertificate(): { cert: string; key: string } {
  const { publicKey, privateKey } = generateKeyPairSync("ed25519");
  const ed25519 = sequence(der(0x06, hex("2b6570")));
  const name = sequence(der(0x31, sequence(der(0x06, hex("550403")), der(0x0c, "test"))));
  const validity = sequence(der(0x17, "200101000000Z"), der(0x18, "99991231235959Z"));
  const loopback = sequence(der(0x06, hex("551d11")), der(0x04, sequence(der(0x87, hex("7f000001")))));
  const [version3, serial] = [der(0xa0, der(0x02, hex("02"))), der(0x02, hex("01"))];
  const subjectKey = publicKey.export({ type: "spki", format: "der" });
  const extensions = der(0xa3, sequence(loopback));
  const signed = sequence(version3, serial, ed25519, name, validity, name, subjectKey, extensions);
  const certificate = sequence(signed, ed25519, der(0x03, hex("00"), sign(null, signed, privateKey)));
  return {
    cert: new X509Certificate(certificate).toString(),
    key: String(privateKey.export({ type: "pkcs8", format: "pem" })),
  };
}
