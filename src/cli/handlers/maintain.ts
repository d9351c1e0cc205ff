import { rawFiles } from "../../engine/raw/raw-files.ts";
import { maintain } from "../../jobs/upkeep/maintain.ts";
import { count } from "../../log.ts";
import type { Handler } from "../action.ts";
import { warnIfNoLake } from "../session.ts";
import { formatBytes, textTable } from "../text-table.ts";

export const maintainHandler: Handler<{ dryRun?: boolean; grace?: number }> = async (session, flags) => {
  const { terminal, settings, lake } = session;
  const { dryRun = false, grace = settings.maintain.grace } = flags;
  warnIfNoLake(session);
  const all = lake.exists ? await maintain(session, { dryRun, grace }) : [];
  const tables = all.map(({ table, expired, deadFiles, logEntries, bytes }) => {
    return { table, expired, dead_files: deadFiles, log_entries: logEntries, bytes };
  });
  terminal.json({ dry_run: dryRun, tables });

  const touched = all.filter(({ expired, deadFiles, logEntries }) => expired + deadFiles + logEntries > 0);
  if (touched.length === 0) return terminal.report("There is nothing to remove.");
  const rows = touched.map(({ table, expired, deadFiles, logEntries, bytes }) => {
    return [
      table,
      count(expired, table === rawFiles.name ? "object" : "row"),
      count(deadFiles),
      count(logEntries),
      formatBytes(bytes),
    ];
  });
  terminal.report(textTable(["table", "expired", "dead files", "log entries", "freed"], rows));
  const freed = formatBytes(all.reduce((sum, { bytes }) => sum + bytes, 0));
  terminal.report(dryRun ? `This would free ${freed}. Nothing was changed.` : `Freed ${freed}.`);
};
