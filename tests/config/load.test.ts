import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadSettings } from "../../src/jobs/load-settings.ts";
import { settingNames, variableFor } from "../../src/jobs/settings.ts";
import { temporaryFolder } from "../support/temporary.ts";

function load({
  config,
  dotenv,
  env = {},
  flags,
}: {
  config?: string | Buffer;
  dotenv?: string | Buffer;
  env?: Record<string, string>;
  flags?: Record<string, unknown>;
}) {
  const folder = temporaryFolder();
  if (config !== undefined) writeFileSync(join(folder, "skysafe.config.json"), config);
  if (dotenv !== undefined) writeFileSync(join(folder, ".env"), dotenv);
  const warnings: string[] = [];
  const log = { info() {}, progress() {}, warn: (message: string) => void warnings.push(message) };
  return { settings: loadSettings({ flags, env, folder, log }), warnings, env };
}

test("flags beat the environment, which beats .env, which beats the config file", () => {
  const { settings, env } = load({
    config:
      '{"risk": {"storm_points": 1, "high_from": 99, "medium_from": 1, "storm_code": 1}, "maintain": {"grace": "2h"}}',
    dotenv:
      "SKYSAFE_RISK_HIGH_FROM=22\nSKYSAFE_RISK_MEDIUM_FROM=2\nSKYSAFE_RISK_STORM_CODE=2\nAWS_REGION=eu-west-3\n",
    env: { SKYSAFE_RISK_MEDIUM_FROM: "3", SKYSAFE_RISK_STORM_CODE: "3" },
    flags: { "risk.storm_code": 4 },
  });
  expect(settings.risk).toMatchObject({
    storm_points: 1,
    high_from: 22,
    medium_from: 3,
    storm_code: 4,
    low_altitude_m: 300,
  });
  expect([settings.maintain.grace, env.AWS_REGION]).toEqual([7_200_000, "eu-west-3"]);
});

const FORMS: Record<string, (text: string) => Buffer> = {
  "a byte-order mark": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "big-endian UTF-16": (text) => Buffer.from(text, "utf16le").swap16(),
  "Windows-1252 and CRLF": (text) => Buffer.from(text.replaceAll("\n", "\r\n"), "latin1"),
  "CR line ends": (text) => Buffer.from(text.replaceAll("\n", "\r")),
};

test.each(Object.entries(FORMS))("both files can be saved with %s", (_, save) => {
  const dotenv = save(
    '# mine\n\n  export SKYSAFE_LAKE = "/été" # a comment\nPEM="two\nlines"\nSKYSAFE_RISK_HIGH_FROM=70\n',
  );
  const { settings } = load({ config: save('{\n"cache_folder": "/où"\n}'), dotenv });
  expect([settings.lake, settings.cache_folder, settings.risk.high_from]).toEqual(["/été", "/où", 70]);
});

test.each([
  [
    { config: '{"risk": {"hihg_from": 1}}' },
    '"risk.hihg_from" is not a setting. Did you mean "risk.high_from"?',
  ],
  [{ config: '{"retension": {}}' }, 'Did you mean "retention"?'],
  [{ config: '{"risk.high_from": 1}' }, 'write "risk.high_from" as {"risk": {"high_from": …}}'],
  [
    { config: '{"risk": {"high_from": 101}}' },
    'skysafe.config.json: "risk.high_from" must be a whole number from 0 to 100',
  ],
  [{ config: '{"retention": {"raw": 30}}' }, '"retention.raw" must be a duration'],
  [{ config: '{\n"lake": "x",\n}' }, "line 3: this is not valid JSON"],
  [{ config: '{"retention": {"raw": "3m"}}' }, '"retention.raw" is in minutes'],
  [{ config: '{"risk": {"high_from": 10}}' }, "must not be above"],
  [{ config: "[]" }, "must hold one JSON object"],
  [{ config: " ".repeat(2 ** 20 + 1) }, "larger than 1 MB"],
  [{ dotenv: "SKYSAFE_WEBHOOK_URL=secret" }, "SKYSAFE_WEBHOOK_URL in .env must be an http(s):// address"],
  [{ dotenv: "A=1\nsecret\nB=2" }, "line 2: this is not NAME=value"],
  [
    { env: { SKYSAFE_LAKE: "s3://key:secret@bucket" } },
    "SKYSAFE_LAKE must be a folder or s3://bucket/prefix",
  ],
])("mistake %# is named, without its value", (given, message) => {
  expect(() => load(given)).toThrow(
    expect.objectContaining({ exitCode: 2, message: expect.stringContaining(message) }),
  );
  expect(() => load(given)).not.toThrow(/secret/);
});

test("an unknown variable gets a suggestion", () => {
  expect(load({ env: { SKYSAFE_LAEK: "x" } }).warnings).toEqual([
    'SKYSAFE_LAEK is not a setting, and is ignored. Did you mean "SKYSAFE_LAKE"?',
  ]);
});

test("no two settings share a variable", () => {
  expect(new Set(settingNames().map(variableFor)).size).toBe(settingNames().length);
});

test("a .env that is not Unicode draws a warning that names the encoding", () => {
  const cyrillic = Buffer.concat([Buffer.from("SKYSAFE_LAKE="), Buffer.from([0xee, 0xe7, 0xe5, 0xf0, 0xee])]);
  expect(load({ dotenv: cyrillic }).warnings).toEqual([
    expect.stringMatching(/\.env is not UTF-8.*Windows-1252/),
  ]);
  expect(load({ dotenv: "SKYSAFE_LAKE=озеро" }).warnings).toEqual([]);
});
