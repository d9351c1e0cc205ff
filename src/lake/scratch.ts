import { randomUUID } from "node:crypto";
import { mkdir, readdir, rm, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DAY } from "../time.ts";
import { hasEnded, hostId } from "./process-id.ts";

const ABANDONED_AFTER = 7 * DAY;

/** This process's folder for files in the making. It also clears away what killed processes left. */
export class Scratch {
  readonly folder: string;
  #made = false;

  constructor(readonly root: string) {
    this.folder = join(root, `${hostId()}@${process.pid}@${randomUUID().slice(0, 8)}`);
  }

  /** In the system's temporary folder, for files that never go into a lake. */
  static temporary(): Scratch {
    return new Scratch(join(tmpdir(), `skysafe-${process.getuid?.() ?? "user"}`));
  }

  /** A path that nothing uses yet. */
  async path(): Promise<string> {
    await mkdir(this.folder, { recursive: true });
    if (!this.#made) {
      this.#made = true;
      await this.sweep();
    }
    return join(this.folder, randomUUID());
  }

  async remove(): Promise<void> {
    if (this.#made) await rm(this.folder, { recursive: true, force: true });
  }

  async sweep(): Promise<void> {
    for (const name of await readdir(this.root).catch(() => [])) {
      const [host, pid] = name.split("@");
      const path = join(this.root, name);
      const abandoned =
        host === hostId()
          ? hasEnded(Number(pid))
          : await stat(path).then(
              ({ mtimeMs }) => Date.now() - mtimeMs > ABANDONED_AFTER,
              () => false,
            );
      // Another process may be sweeping too, or own the files.
      if (abandoned) await rm(path, { recursive: true, force: true }).catch(() => {});
    }
  }
}
