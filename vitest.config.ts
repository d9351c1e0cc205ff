import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

// A zone with a half-hour offset shows any use of local time.
const env = { TZ: "Australia/Adelaide", AWS_EC2_METADATA_DISABLED: "true" };
const setupFiles = ["tests/support/setup.ts"];

export default defineConfig({
  test: {
    // Vitest would leave a core free, which on two cores is half of them. Each service test runs whole servers.
    maxWorkers: Math.min(availableParallelism(), 4),
    projects: [
      {
        test: {
          name: "unit",
          env,
          setupFiles,
          include: ["tests/**/*.test.ts"],
          exclude: ["tests/services/**", "tests/recordings/**", "tests/superset/**"],
          // Loading the source anew for each file would take a third of the time.
          isolate: false,
          testTimeout: 300_000,
          hookTimeout: 120_000,
          tags: [
            {
              name: "slow",
              description:
                "Takes over 1.5 s, mostly in whole runs of a lake. `npm run test:slow` runs these.",
            },
          ],
        },
      },
      ...["services", "recordings", "superset"].map((name) => ({
        test: {
          name,
          env,
          setupFiles,
          include: [`tests/${name}/**/*.test.ts`],
          testTimeout: 900_000,
          hookTimeout: 600_000,
        },
      })),
    ],
  },
});
