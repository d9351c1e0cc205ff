import type { Command } from "commander";

export function declareTrain(_program: Command): void {}
