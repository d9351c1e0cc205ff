import { extname } from "node:path";
import { warnIfFilesAwaitRun } from "../../engine/query/awaiting.ts";
import { InputError } from "../../errors.ts";
import { excerpt } from "../../input/quote.ts";
import { findAirport, loadMap, loadReport } from "../../subjects/movements/airport-report.ts";
import type { Handler } from "../action.ts";
import { type LocalFlags, localTimes } from "../local-time.ts";
import { checkOutsideLake, writeOutput } from "../output-file.ts";
import { warnIfNoLake } from "../session.ts";
import { reportJson, reportWorkbook } from "./exports.ts";
import { type MapLine, reportPage } from "./page.ts";
import { readReport } from "./report.ts";
import { reportText } from "./text.ts";

interface AirportFlags extends LocalFlags {
  output?: string;
}

const EXTENSIONS = [".html", ".xlsx", ".json"];

export const airportHandler: Handler<AirportFlags> = async (session, flags, [code = ""]) => {
  const { lake, terminal } = session;
  const { output } = flags;
  const extension = extname(output ?? "").toLowerCase();
  if (output !== undefined) {
    if (!EXTENSIONS.includes(extension))
      throw new InputError(
        `No report goes with ${excerpt(output)}. End its name with ${EXTENSIONS.join(" or ")}.`,
      );
    await checkOutsideLake(lake.store.url, output);
  }
  warnIfNoLake(session);
  await warnIfFilesAwaitRun(session);

  await lake.withWorkspace(async (workspace) => {
    const airport = await findAirport(session, workspace, code);
    const times = await localTimes(workspace, {
      ...flags,
      timezone: flags.timezone ?? airport.timezone ?? undefined,
    });
    const { zone } = times;
    await loadReport(session, workspace, airport, times);
    const report = await readReport(workspace, zone);
    if (extension === ".json") await writeOutput(output, reportJson(workspace, zone));
    if (extension === ".xlsx") await writeOutput(output, await reportWorkbook(workspace, zone));
    if (extension === ".html") {
      await loadMap(session, workspace, airport);
      await writeOutput(output, [reportPage(report, await workspace.rows<MapLine>("from report.map"))]);
    }
    if (terminal.flags.json) await writeOutput(undefined, reportJson(workspace, zone));
    else terminal.print(reportText(report));
    if (output !== undefined) terminal.info(`Wrote ${output}.`);
  });
};
