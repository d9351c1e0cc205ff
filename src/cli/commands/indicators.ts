import type { Command } from "commander";

export function declareIndicators(_program: Command): void {}
