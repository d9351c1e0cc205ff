import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

// A zone with a half-hour offset shows any use of local time.
const env = { TZ: "Australia/Adelaide", AWS_EC2_METADATA_DISABLED: "true" };

export default defineConfig({
  test: {
    // Vitest would leave a core free, which on two cores is half of them. Each service test runs whole servers.
    maxWorkers: Math.min(availableParallelism(), 4),
    projects: [
      {
        test: {
          name: "unit",
          env,
          include: ["tests/**/*.test.ts"],
          exclude: ["tests/services/**", "tests/recordings/**"],
          testTimeout: 300_000,
          hookTimeout: 120_000,
        },
      },
      ...["services", "recordings"].map((name) => ({
        test: {
          name,
          env,
          include: [`tests/${name}/**/*.test.ts`],

          testTimeout: 900_000,
          hookTimeout: 600_000,
        },
      })),
    ],
  },
});
