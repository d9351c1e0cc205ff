import type { Command } from "commander";

export function declareStream(_program: Command): void {}
