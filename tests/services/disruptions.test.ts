import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { describe, expect, test, vi } from "vitest";
import { seededRandom } from "../../src/models/random.ts";
import { packagePath } from "../../src/package-path.ts";
import { type Cli, cli, SAFE_ENV } from "../support/cli.ts";
import { testLake } from "../support/lake.ts";
import { smallWorld } from "../support/small-world.ts";
import { temporaryFolder } from "../support/temporary.ts";
import { startProxy } from "./support/proxy.ts";
import { startS3 } from "./support/s3.ts";

const KILLS = 25;

const s3 = await startS3({ own: true });
for (const [name, value] of Object.entries(s3.env)) vi.stubEnv(name, value);

const inputs = temporaryFolder();
const undisturbed = await testLake();
const ingests: string[][] = [];
for (const [index, { dataset, text }] of smallWorld().entries()) {
  await undisturbed.add(dataset, [text]);
  writeFileSync(join(inputs, `${index}.jsonl`), text);
  ingests.push(["ingest", dataset, join(inputs, `${index}.jsonl`)]);
}
await undisturbed.run();
const expected = await undisturbed.contents();

const inLake = (lake: string, env = s3.env) => cli({ env: { ...env, SKYSAFE_LAKE: lake } });

async function expectHealedByOneRun(lake: string) {
  const { ok } = inLake(lake);
  await ok(["run", "--offline"]);
  expect(await (await testLake({ settings: { lake } })).contents()).toEqual(expected);
  expect(JSON.parse((await ok(["verify", "--json"])).stdout)).toMatchObject({ whole: true, behind: [] });
}

/** Queries until told to stop. Each answer must be whole: no doubled row, and never fewer rows than before. */
function keepReading({ sql }: Cli) {
  let isStopped = false;
  const reading = (async () => {
    let [most, reads] = [0, 0];
    for (; !isStopped; reads++) {
      const [{ rows, keys }] = await sql(
        "select count(*) as rows, count(distinct (icao24, observation_time)) as keys from enriched.flights_weather",
      );
      expect([rows, rows >= most]).toEqual([keys, true]);
      most = rows;
      await setTimeout(1000);
    }
    return reads;
  })();
  reading.catch(() => {});
  return () => {
    isStopped = true;
    return reading;
  };
}

describe.each([
  ["a folder", () => join(temporaryFolder(), "lake")],
  ["S3", () => s3.newLake()],
])("on %s", (_, newLake) => {
  test(`${KILLS} kills at random moments`, async () => {
    const random = seededRandom(9);
    let kills = 0;
    while (kills < KILLS) {
      const lake = newLake();
      const skysafe = inLake(lake);
      const stopReading = keepReading(skysafe);
      /** Runs a command, each time a little longer before the kill, until it ends by itself. */
      const despiteKills = async (args: string[]) => {
        for (let patience = 900; ; patience *= 1.3) {
          const { child, done } = skysafe.start(args);
          if (kills < KILLS) void setTimeout(150 + random() * patience).then(() => child.kill("SIGKILL"));
          const { code, stderr } = await done;
          if (code !== null) return expect([code, stderr.includes("error")]).toEqual([0, false]);
          kills++;
        }
      };
      for (const args of ingests.toSorted(() => random() - 0.5)) {
        await despiteKills(args);
        await despiteKills(
          random() < 0.8 ? ["run", "--offline"] : random() < 0.5 ? ["rebuild"] : ["maintain"],
        );
      }
      expect(await stopReading()).toBeGreaterThan(0);
      await expectHealedByOneRun(lake);
    }
  });

  test("four racing writers", async () => {
    const lake = newLake();
    const skysafe = inLake(lake);
    const stopReading = keepReading(skysafe);
    await Promise.all(
      [0, 1, 2, 3].map(async (writer) => {
        const offset = Math.floor((writer * ingests.length) / 4);
        // Each file comes from two writers or more.
        for (const args of [...ingests.slice(offset), ...ingests.slice(0, offset)].slice(
          0,
          ingests.length / 2 + 1,
        )) {
          await skysafe.ok(args);
          expect([0, 75]).toContain((await skysafe.run(["run", "--offline"])).code);
        }
      }),
    );
    await stopReading();
    await expectHealedByOneRun(lake);
    expect(await skysafe.sql("select count(*) as files from raw.files")).toEqual([{ files: ingests.length }]);
  });

  test("four racing writers with no lock at all", async () => {
    const lake = newLake();
    await Promise.all(
      [0, 1, 2, 3].map(async (writer) => {
        const { add, run } = await testLake({ settings: { lake } });
        for (const { dataset, text } of smallWorld().filter((_, index) => index % 4 === writer))
          await add(dataset, [text]).then(() => run());
      }),
    );
    await expectHealedByOneRun(lake);
  });
});

test("an S3 outage in the middle of a run, and a server that restarts", async () => {
  const lake = s3.newLake();
  const proxy = await startProxy(s3.endpoint);
  const { ok, run } = inLake(lake, { ...s3.env, AWS_ENDPOINT_URL: proxy.endpoint });
  for (const args of ingests) await ok(args);
  let isDown = false;
  proxy.inject(({ method, path }) => {
    isDown ||= method === "PUT" && path.includes("enriched/") && path.includes(".parquet");
    return isDown && !path.includes("_skysafe/lock") ? "outage" : undefined;
  });
  expect(await run(["run", "--offline"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("error"),
  });
  await s3.stop();
  expect((await inLake(lake).run(["run", "--offline"])).code).toBe(1);
  await s3.restart();
  await expectHealedByOneRun(lake);
});

test.each([300, 700, 1100])("a disk that is full after %i kB", async (kilobytes) => {
  const [disk, saved] = [temporaryFolder(), join(temporaryFolder(), "lake")];
  mkdirSync(saved);
  const commands = [...ingests, ["run", "--offline"]].map(
    (args) => `"$NODE" "$CLI" --lake "$DISK" ${args.join(" ")} || echo "exit $?"`,
  );
  // A private mount needs no rights, and goes away with the shell.
  const script = `mount -t tmpfs -o size=${kilobytes}k tmpfs "$DISK" || exit 1\n${commands.join("\n")}\ncp -r "$DISK/." "$SAVED"`;
  const env = {
    ...SAFE_ENV,
    PATH: process.env.PATH,
    NODE: process.execPath,
    CLI: packagePath("bin/skysafe.js"),
    DISK: disk,
    SAVED: saved,
  };
  const { status, stdout, stderr } = spawnSync(
    "unshare",
    ["--map-root-user", "--mount", "sh", "-c", script],
    { env, encoding: "utf8", cwd: inputs },
  );
  expect([status, new Set(stdout.match(/exit \d+/g))]).toEqual([0, new Set(["exit 1"])]);
  expect(stderr).toMatch(/disk is full|Free some disk space/);
  for (const args of ingests) await inLake(saved).ok(args);
  await expectHealedByOneRun(saved);
});
