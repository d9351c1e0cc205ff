import { readFileSync, readlinkSync } from "node:fs";
import { hostname } from "node:os";
import { hasCode } from "../errors.ts";

/** Names the space in which process ids mean something: containers can share a host name. */
export function hostId(): string {
  const namespace = attempt(() => readlinkSync("/proc/self/ns/pid"))?.replace(/\D/g, "") ?? "0";
  return `${hostname().replace(/[^\w.-]/g, "_")}-${namespace}`;
}

/** Whether a process of this host is known to have ended. */
export function hasEnded(pid: number): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return hasCode(error, "ESRCH");
  }
  // A killed process stays, as a zombie, until its parent collects it.
  return /\) Z /.test(attempt(() => readFileSync(`/proc/${pid}/stat`, "utf8")) ?? "");
}

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
